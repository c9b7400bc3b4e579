/* Geomview's OFF, with the variants that add colours, normals or texture coordinates. */
#include "formats/number.h"
#include "formats/readers.h"

static const ValueType INT = {VALUE_SIGNED, 4}, FLOAT = {VALUE_REAL, 4};

typedef struct Keyword {
    bool homogeneous, has_dimension;
    size_t attributes; /* the numbers that follow each vertex's coordinates */
} Keyword;

/* Moves past [ST][C][N][4][n]OFF, which some writers join to the first count. */
static bool read_keyword(Scanner *in, Keyword *keyword) {
    static const struct {
        const char *text;
        size_t attributes;
    } PREFIXES[] = {{"ST", 2}, {"C", 4}, {"N", 3}, {"C", 4}, {"4", 0}, {"n", 0}};
    in->comments = true;
    Scanner ahead = *in;
    Word word = scan_word(&ahead);
    *keyword = (Keyword){0};
    for (size_t i = 0; i < sizeof PREFIXES / sizeof *PREFIXES; i++) {
        if (word_starts_with(word, PREFIXES[i].text)) {
            size_t length = i == 0 ? 2 : 1;
            keyword->homogeneous |= word.text[0] == '4';
            /* "nOFF" differs from "noff" in lower case by its line of one number. */
            keyword->has_dimension = word.text[0] == 'n';
            keyword->attributes += keyword->has_dimension ? 0 : PREFIXES[i].attributes;
            word = (Word){word.text + length, word.length - length};
        }
    }
    if (!word_starts_with(word, "OFF")) {
        *keyword = (Keyword){0};
        return false;
    }
    in->at = word.text + 3;
    return word.length == 3 || (*in->at >= '0' && *in->at <= '9');
}

/* Starts a record, which must end on its line. */
static void begin_record(Scanner *in) {
    in->within_line = false;
    scan_more(in);
    in->within_line = true;
}

/* The keyword is optional. Then a line of three counts and one of three coordinates tell the
 * format. */
static bool has_bare_header(Scanner in) {
    in.error = &(CasimirError){0};
    begin_record(&in);
    int64_t vertices = scan_integer(&in), faces = scan_integer(&in), edges = scan_integer(&in);
    if (vertices < 3 || faces < 1 || edges < 0 || scan_more(&in))
        return false;
    begin_record(&in);
    scan_point(&in, FLOAT);
    return scan_ok(&in) && !scan_more(&in);
}

bool off_probe(Scanner in) {
    Keyword keyword;
    if (read_keyword(&in, &keyword))
        return !in.binary || scan_accept(&in, "BINARY");
    return !in.binary && has_bare_header(in);
}

/* Big-endian, and each face ends with a counted colour. */
static void read_binary(Scanner *in, Soup *soup, Keyword keyword) {
    soup->format = "OFF binary";
    in->big_endian = true;
    scan_word(in);
    scan_line(in);
    if (keyword.has_dimension && scan_whole_value(in, INT) != 3)
        scan_fail(in, "the mesh is not of three dimensions. Export it again.");
    size_t vertex_count = scan_check_count(in, scan_whole_value(in, INT), 12, "vertices");
    size_t face_count = scan_check_count(in, scan_whole_value(in, INT), 8, "faces");
    scan_skip_values(in, INT, 1);
    for (size_t i = 0; i < vertex_count && scan_ok(in); i++) {
        Vec3 point = scan_point(in, FLOAT);
        soup_add_vertex(soup, in,
                        keyword.homogeneous ? vec3_scale(point, 1 / scan_value(in, FLOAT)) : point);
        scan_skip_values(in, FLOAT, keyword.attributes);
    }
    for (size_t i = 0; i < face_count && scan_ok(in); i++) {
        size_t corners = scan_check_count(in, scan_whole_value(in, INT), 4, "corners");
        for (; corners > 0 && scan_ok(in); corners--)
            soup_add_corner(soup, in, scan_whole_value(in, INT), vertex_count);
        soup_end_cell(soup, in, CELL_POLYGON);
        scan_skip_values(in, FLOAT, scan_check_count(in, scan_whole_value(in, INT), 4, "colours"));
    }
}

static void skip_dimension(Scanner *in) {
    Scanner ahead = *in;
    begin_record(&ahead);
    if (scan_accept(&ahead, "3") && !scan_more(&ahead))
        in->at = ahead.at;
}

static void read_text(Scanner *in, Soup *soup, Keyword keyword) {
    soup->format = "OFF";
    if (keyword.has_dimension)
        skip_dimension(in);
    size_t vertex_count = scan_check_count(in, scan_integer(in), 6, "vertices");
    size_t face_count = scan_check_count(in, scan_integer(in), 2, "faces");
    scan_line(in);
    for (size_t i = 0; i < vertex_count && scan_ok(in); i++, scan_line(in)) {
        begin_record(in);
        Vec3 point = scan_point(in, (ValueType){VALUE_REAL, 8});
        soup_add_vertex(soup, in,
                        keyword.homogeneous ? vec3_scale(point, 1 / scan_real(in)) : point);
    }
    for (size_t i = 0; i < face_count && scan_ok(in); i++, scan_line(in)) {
        begin_record(in);
        size_t corners = scan_check_count(in, scan_integer(in), 2, "corners");
        for (; corners > 0 && scan_ok(in); corners--)
            soup_add_corner(soup, in, scan_integer(in), vertex_count);
        soup_end_cell(soup, in, CELL_POLYGON);
    }
    begin_record(in);
    int64_t corners;
    if (word_to_integer(scan_word(in), &corners) && corners >= 3)
        scan_fail(in, "more faces follow than the %zu announced. Correct the count.", face_count);
}

void off_read(Scanner *in, Soup *soup) {
    Keyword keyword;
    read_keyword(in, &keyword);
    (in->binary ? read_binary : read_text)(in, soup, keyword);
}
