/* STL, as text or binary. Each named solid is a group. Normals are ignored. */
#include "formats/readers.h"

enum { HEADER_SIZE = 80, RECORD_SIZE = 50 };
static const ValueType COUNT = {VALUE_UNSIGNED, 4}, FLOAT = {VALUE_REAL, 4};

static int64_t read_header(Scanner *in) {
    scan_skip_bytes(in, HEADER_SIZE);
    return scan_whole_value(in, COUNT);
}

bool stl_probe(Scanner in) {
    if (!in.binary) {
        Word first = scan_word(&in);
        return word_starts_with(first, "solid") || word_is(first, "facet");
    }
    /* Text cannot pass: any four characters announce gigabytes. */
    if (scan_remaining(&in) < HEADER_SIZE + COUNT.size)
        return false;
    int64_t count = read_header(&in);
    return (uint64_t)count * RECORD_SIZE == scan_remaining(&in);
}

bool stl_is_plausible(Scanner in) {
    return scan_remaining(&in) >= HEADER_SIZE + COUNT.size && read_header(&in) < 1 << 26;
}

static void read_corner(Scanner *in, Soup *soup) {
    soup_add_vertex(soup, in, scan_point(in, FLOAT));
    soup_add_corner(soup, in, (int64_t)soup->vertex_count - 1, soup->vertex_count);
}

static void read_binary(Scanner *in, Soup *soup) {
    int64_t announced = read_header(in);
    size_t count = scan_check_count(in, announced, RECORD_SIZE, "triangles");
    /* Writers that stream leave the count at zero; others add a few bytes at the end. */
    size_t surplus = scan_remaining(in) - count * RECORD_SIZE;
    if (!count && surplus % RECORD_SIZE == 0)
        count = surplus / RECORD_SIZE;
    else if (surplus && surplus % RECORD_SIZE == 0)
        scan_fail(in, "it announces %zu triangles but holds %zu. Export it again.", count,
                  count + surplus / RECORD_SIZE);
    for (size_t i = 0; i < count && scan_ok(in); i++) {
        scan_skip_values(in, FLOAT, 3);
        for (int corner = 0; corner < 3; corner++)
            read_corner(in, soup);
        soup_end_cell(soup, in, CELL_POLYGON);
        scan_skip_bytes(in, 2);
    }
}

/* Takes a keyword that may be written as one word or two. */
static bool accept_end(Scanner *in, const char *joined) {
    Scanner ahead = *in;
    if (!scan_accept(&ahead, joined) &&
        !(scan_accept(&ahead, "end") && scan_accept(&ahead, joined + 3)))
        return false;
    *in = ahead;
    return true;
}

static void read_facet(Scanner *in, Soup *soup) {
    scan_accept(in, "normal");
    for (int skipped = 0; !scan_accept(in, "outer") && scan_ok(in); skipped++) {
        Word word = scan_word(in);
        if (skipped == 3)
            scan_fail_expected(in, "outer loop", word);
    }
    scan_expect(in, "loop");
    for (int corner = 0; corner < 3; corner++) {
        scan_expect(in, "vertex");
        read_corner(in, soup);
    }
    while (scan_accept(in, "vertex"))
        read_corner(in, soup);
    soup_end_cell(soup, in, CELL_POLYGON);
    if (!accept_end(in, "endloop") || !accept_end(in, "endfacet"))
        scan_fail_expected(in, "endloop and endfacet", scan_word(in));
}

/* The rest of the line, up to a first facet on the same line. */
static Word read_name(Scanner *in) {
    Scanner line = *in;
    line.within_line = true;
    scan_more(&line);
    Word name = {line.at, 0};
    for (Word word = scan_word(&line); word.length; word = scan_word(&line)) {
        if (word_is(word, "facet") && scan_accept(&line, "normal"))
            break;
        name.length = (size_t)(line.at - name.text);
    }
    in->at = name.text + name.length;
    return name;
}

static void read_text(Scanner *in, Soup *soup) {
    bool in_solid = false;
    while (scan_more(in)) {
        if (scan_accept(in, "facet")) {
            read_facet(in, soup);
        } else if (accept_end(in, "endsolid")) {
            read_name(in);
            in_solid = false;
        } else {
            Word word = scan_word(in);
            if (word_starts_with(word, "solid")) {
                in_solid = true;
                soup_add_membership(soup, in, ++soup->label, soup_group(soup, in, read_name(in)));
            } else if (word_is(word, "color") || word_starts_with(word, "endsolid") || !in_solid) {
                in_solid = in_solid && word_is(word, "color");
                scan_line(in);
            } else {
                scan_fail_expected(in, "facet or endsolid", word);
            }
        }
    }
    soup->lacks_end = in_solid;
}

void stl_read(Scanner *in, Soup *soup) {
    soup->format = in->binary ? "STL binary" : "STL ASCII";
    soup->repeats_corners = true;
    (in->binary ? read_binary : read_text)(in, soup);
}
