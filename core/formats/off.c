/* Geomview's OFF as text, with the variants that add colours, normals or texture coordinates. */
#include "formats/number.h"
#include "formats/readers.h"

/* Moves past [ST][C][N][4][n]OFF, which some writers join to the first count. */
static bool read_keyword(Scanner *in, bool *homogeneous, bool *has_dimension) {
    static const char *const PREFIXES[] = {"ST", "C", "N", "C", "4", "n"};
    in->comments = true;
    Word word = scan_word(in);
    *homogeneous = *has_dimension = false;
    for (size_t i = 0; i < sizeof PREFIXES / sizeof *PREFIXES; i++) {
        if (word_starts_with(word, PREFIXES[i])) {
            size_t length = i == 0 ? 2 : 1;
            *homogeneous = *homogeneous || word.text[0] == '4';
            /* "nOFF" differs from "noff" in lower case by its line of one number. */
            *has_dimension = word.text[0] == 'n';
            word = (Word){word.text + length, word.length - length};
        }
    }
    if (!word_starts_with(word, "OFF"))
        return false;
    in->at = word.text + 3;
    return word.length == 3 || (*in->at >= '0' && *in->at <= '9');
}

bool off_probe(Scanner in) {
    bool homogeneous, has_dimension;
    return !in.binary && read_keyword(&in, &homogeneous, &has_dimension);
}

/* Starts a record, which must end on its line. */
static void begin_record(Scanner *in) {
    in->within_line = false;
    scan_more(in);
    in->within_line = true;
}

static void skip_dimension(Scanner *in) {
    Scanner ahead = *in;
    begin_record(&ahead);
    if (scan_accept(&ahead, "3") && !scan_more(&ahead))
        in->at = ahead.at;
}

void off_read(Scanner *in, Soup *soup) {
    bool homogeneous, has_dimension;
    read_keyword(in, &homogeneous, &has_dimension);
    soup->format = "OFF";
    if (has_dimension)
        skip_dimension(in);
    size_t vertex_count = scan_check_count(in, scan_integer(in), 6, "vertices");
    size_t face_count = scan_check_count(in, scan_integer(in), 2, "faces");
    scan_line(in);
    for (size_t i = 0; i < vertex_count && scan_ok(in); i++, scan_line(in)) {
        begin_record(in);
        Vec3 point = scan_point(in, (ValueType){VALUE_REAL, 8});
        soup_add_vertex(soup, in, homogeneous ? vec3_scale(point, 1 / scan_real(in)) : point);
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
