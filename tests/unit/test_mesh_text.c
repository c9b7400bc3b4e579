/* Text meshes give the same arrays however they were saved, and in any locale. */
#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/check.h"
#include "support/mesh_files.h"

typedef struct Style {
    const char *mark, *blank, *line_end;
    int width; /* bytes a character; negative for big-endian */
    int (*change_case)(int);
} Style;

static size_t put(char *out, size_t at, const char *text, int width) {
    for (; *text; text++, at += (size_t)abs(width))
        out[at + (size_t)(width < 0 ? -width - 1 : 0)] = *text;
    return at;
}

/* `out` is zeroed. */
static size_t restyle(const char *text, Style style, char *out) {
    size_t size = put(out, 0, style.mark, 1);
    for (; *text; text++) {
        const char letter[2] = {(char)(style.change_case ? style.change_case(*text) : *text), 0};
        const char *piece = *text == ' ' ? style.blank : letter;
        size = put(out, size, *text == '\n' ? style.line_end : piece, style.width);
    }
    return size;
}

static void encodings_line_ends_blanks_and_case_change_nothing(void **state) {
    (void)state;
    static const char *const FILES[] = {"v1.msh",   "v2.msh",      "offsets.vtk", "two-solids.stl",
                                        "text.ply", "colours.off", "relative.obj"};
    static const Style STYLES[] = {
        {"\xEF\xBB\xBF", " ", "\r\n", 1, NULL},
        {"", "\t", "\r", 1, toupper},
        {"", "  ", " \t\n", 1, tolower},
        {"", "\xC2\xA0", "\n", 1, NULL},
        {"\xFF\xFE", " ", "\r\n", 2, NULL},
        {"\xFE\xFF", " ", "\n", -2, NULL},
        {"", " ", "\n", 2, NULL},
        {"", " ", "\r", -2, NULL},
        {"", " ", "\n", 4, NULL},
    };
    for (size_t i = 0; i < COUNT(FILES); i++) {
        CasimirBytes plain = mesh_file_content(FILES[i]);
        CasimirMesh *expected = mesh_of_bytes(plain.data, plain.size);
        for (size_t j = 0; j < COUNT(STYLES); j++) {
            char *styled = calloc(plain.size + 1, 8);
            assert_non_null(styled);
            CasimirMesh *mesh = mesh_of_bytes(styled, restyle(plain.data, STYLES[j], styled));
            assert_same_mesh(mesh, expected);
            casimir_mesh_destroy(mesh);
            free(styled);
        }
        casimir_mesh_destroy(expected);
        free(plain.data);
    }
}

static void utf16_becomes_utf8(void **state) {
    (void)state;
    static const unsigned char WIDE[] = {0xFF, 0xFE, 0xE9, 0,    0x03, 0x74, '\r',
                                         0,    0x35, 0xD8, 0x09, 0xDF, 0x35, 0xD8};
    CasimirBytes text;
    CasimirError error;
    assert_ok(casimir_text_decode(WIDE, sizeof WIDE, &text, &error), &error);
    assert_string_equal(text.data, "\u00E9\u7403\n\U0001D709\uFFFD");
    assert_int_equal(text.size, strlen(text.data));
    free(text.data);
}

static void names_become_utf8_and_may_hold_a_hash(void **state) {
    (void)state;
    static const char FILE_TEXT[] = "o K\xF6rper#2 # Latin-1\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    CasimirMesh *mesh = mesh_of_bytes(FILE_TEXT, strlen(FILE_TEXT));
    assert_string_equal(casimir_mesh_report(mesh)->groups[0], "K\u00F6rper#2");
    casimir_mesh_destroy(mesh);
}

static void assert_number(const char *word, double expected) {
    char text[256];
    snprintf(text, sizeof text, "v %s 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\n", word);
    CasimirMesh *mesh = mesh_of_bytes(text, strlen(text));
    assert_near(casimir_mesh_arrays(mesh).vertices[0], expected, 0);
    casimir_mesh_destroy(mesh);
}

static void numbers_round_as_the_c_library_rounds_them(void **state) {
    (void)state;
    assert_number("+.5", 0.5);
    assert_number("-2.", -2);
    assert_number("1.25D+002", 125);
    assert_number("0.1000000000000000055511151231257827021181583404541015625", 0.1);
    assert_number("1e-999", 0);
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 2000; i++) {
        char word[64];
        snprintf(word, sizeof word, "%.*g", 1 + i % 20, ldexp(erand48(seed) - 0.5, 20 - i % 97));
        assert_number(word, strtod(word, NULL));
    }
}

static void a_decimal_comma_in_the_locale_changes_nothing(void **state) {
    (void)state;
    CasimirMesh *expected = mesh_of_file("ball-order-2.msh");
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) {
        casimir_mesh_destroy(expected);
        skip();
        return;
    }
    assert_number("0.12345678901234567", 0.12345678901234567);
    CasimirBytes file;
    CasimirError error;
    assert_ok(casimir_mesh_write(expected, CASIMIR_MESH_VTK, &file, &error), &error);
    setlocale(LC_ALL, "C");
    assert_contains(file.data, "0.7071");
    free(file.data);
    casimir_mesh_destroy(expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_line_ends_blanks_and_case_change_nothing),
        cmocka_unit_test(utf16_becomes_utf8),
        cmocka_unit_test(names_become_utf8_and_may_hold_a_hash),
        cmocka_unit_test(numbers_round_as_the_c_library_rounds_them),
        cmocka_unit_test(a_decimal_comma_in_the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
