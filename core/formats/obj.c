/* Wavefront OBJ. Objects (o) and groups (g) both become groups. */
#include <string.h>

#include "formats/number.h"
#include "formats/readers.h"

/* Bounds the memberships that one statement can make. */
enum { MOST_GROUPS = 16 };

typedef struct Obj {
    size_t vertex_total; /* a face may precede its vertices */
    uint32_t object, groups[MOST_GROUPS];
    size_t group_count;
    bool regrouped; /* since the last face */
} Obj;

static void set_syntax(Scanner *in) {
    in->comments = in->continuations = in->within_line = true;
}

static size_t count_vertices(Scanner in) {
    size_t count = 0;
    for (; scan_remaining(&in); scan_line(&in))
        count += scan_accept(&in, "v");
    return count;
}

bool obj_probe(Scanner in) {
    set_syntax(&in);
    return !in.binary && count_vertices(in) > 0;
}

static void read_face(Scanner *in, Soup *soup, Obj *obj) {
    if (obj->regrouped) {
        soup_add_membership(soup, in, ++soup->label, obj->object);
        for (size_t i = 0; i < obj->group_count; i++)
            soup_add_membership(soup, in, soup->label, obj->groups[i]);
        obj->regrouped = false;
    }
    while (scan_more(in)) {
        Word word = scan_word(in);
        const char *slash = memchr(word.text, '/', word.length);
        int64_t number = 0;
        if (!word_to_integer((Word){word.text, slash ? (size_t)(slash - word.text) : word.length},
                             &number))
            scan_fail_expected(in, "a vertex number", word);
        int64_t index = number < 0 ? (int64_t)soup->vertex_count + number : number - 1;
        if (index < 0 || (uint64_t)index >= obj->vertex_total)
            scan_fail(in,
                      "a face uses vertex %lld, but there are %zu vertices, counted from 1. "
                      "Correct the index.",
                      (long long)number, number < 0 ? soup->vertex_count : obj->vertex_total);
        soup_add_corner(soup, in, index, obj->vertex_total);
    }
    soup_end_cell(soup, in, CELL_POLYGON);
}

/* Within a name, as in "Body#2", # begins no comment. */
static Word read_name_word(Scanner *in) {
    scan_more(in);
    in->comments = false;
    Word word = scan_word(in);
    in->comments = true;
    return word;
}

/* All the words that remain on the line. */
static Word read_name(Scanner *in) {
    Word name = read_name_word(in);
    while (scan_more(in)) {
        read_name_word(in);
        name.length = (size_t)(in->at - name.text);
    }
    return name;
}

/* "g left plate" names two groups by the standard, and one as many exporters mean it. */
static void read_groups(Scanner *in, Soup *soup, Obj *obj) {
    Scanner words = *in;
    Word whole = read_name(in);
    obj->groups[0] = soup_group(soup, in, whole);
    for (obj->group_count = 1; obj->group_count < MOST_GROUPS && scan_more(&words);)
        obj->groups[obj->group_count++] = soup_group(soup, in, read_name_word(&words));
    obj->regrouped = true;
}

void obj_read(Scanner *in, Soup *soup) {
    set_syntax(in);
    soup->format = "OBJ";
    Obj obj = {.vertex_total = count_vertices(*in), .object = NO_INDEX};
    for (; scan_remaining(in); scan_line(in)) {
        Word keyword = scan_word(in);
        if (word_is(keyword, "v")) {
            soup_add_vertex(soup, in, scan_point(in, (ValueType){VALUE_REAL, 8}));
        } else if (word_is(keyword, "f") || word_is(keyword, "fo")) {
            read_face(in, soup, &obj);
        } else if (word_is(keyword, "g")) {
            read_groups(in, soup, &obj);
        } else if (word_is(keyword, "o")) {
            obj.object = soup_group(soup, in, read_name(in));
            obj.group_count = 0;
            obj.regrouped = true;
        } else if (word_is(keyword, "surf")) {
            scan_fail(in, "free-form surfaces cannot be read. Export the model as polygons.");
        }
    }
    if (soup->vertex_count != obj.vertex_total)
        scan_fail(in, "a backslash joins a vertex to the line before it. Remove the backslash.");
}
