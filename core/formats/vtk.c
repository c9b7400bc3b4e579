/* Legacy VTK up to version 5.1, as text or big-endian binary: polygonal data, and unstructured and
 * structured grids. Reading stops at the attributes. */
#include "base/memory.h"
#include "formats/readers.h"
#include "formats/vtk_cells.h"

static const ValueType INT = {VALUE_SIGNED, 4};

/* Cell i has the entries from ends[i - 1], or from 0, up to ends[i]. */
typedef struct CellList {
    size_t count;
    size_t *ends;
    uint32_t *entries;
} CellList;

bool vtk_probe(Scanner in) {
    if (!scan_more(&in) || *in.at++ != '#' || !scan_accept(&in, "vtk"))
        return false;
    scan_line(&in);
    scan_line(&in);
    return !in.binary || scan_accept(&in, "BINARY");
}

/* Binary data begin on the next line. */
static void begin_data(Scanner *in) {
    if (in->binary)
        scan_line(in);
}

static ValueType read_type(Scanner *in) {
    static const struct {
        const char *names[4];
        size_t size;
    } TYPES[] = {
        {{"char", "unsigned_char", "vtktypeint8", "vtktypeuint8"}, 1},
        {{"short", "unsigned_short", "vtktypeint16", "vtktypeuint16"}, 2},
        {{"int", "unsigned_int", "vtktypeint32", "vtktypeuint32"}, 4},
        {{"long", "unsigned_long", "vtktypeint64", "vtktypeuint64"}, 8},
    };
    Word word = scan_word(in);
    begin_data(in);
    if (word_is(word, "float") || word_is(word, "vtktypefloat32"))
        return (ValueType){VALUE_REAL, 4};
    if (word_is(word, "double") || word_is(word, "vtktypefloat64"))
        return (ValueType){VALUE_REAL, 8};
    if (word_is(word, "signed_char"))
        return (ValueType){VALUE_SIGNED, 1};
    for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++)
        for (size_t j = 0; j < 4; j++)
            if (word_is(word, TYPES[i].names[j]))
                return (ValueType){j % 2 ? VALUE_UNSIGNED : VALUE_SIGNED, TYPES[i].size};
    if (!word_is(word, "vtkIdType"))
        scan_fail_expected(in, "a type such as float or int", word);
    return INT;
}

static size_t read_count(Scanner *in, const char *items) {
    return scan_check_count(in, scan_integer(in), 1, items);
}

/* It ends at an empty line. But each of the array's components has a line for its name, which is
 * empty if it has none. */
static void skip_metadata(Scanner *in, size_t components) {
    if (!scan_accept(in, "METADATA"))
        return;
    scan_line(in);
    for (Word line = scan_line(in); line.length; line = scan_line(in))
        for (size_t i = 0; word_is(line, "COMPONENT_NAMES") && i < components && scan_remaining(in);
             i++)
            scan_line(in);
}

/* A line each in text; in binary, each follows its length, whose top bits give its own width. */
static void skip_strings(Scanner *in, size_t count) {
    for (scan_line(in); count > 0 && scan_remaining(in); count--) {
        if (in->binary) {
            size_t width = 8U >> ((unsigned char)*in->at >> 6);
            uint64_t header = (uint64_t)scan_whole_value(in, (ValueType){VALUE_UNSIGNED, width});
            scan_skip_bytes(in, header & ((1ULL << (8 * width - 2)) - 1));
        } else {
            scan_line(in);
        }
    }
}

/* Binary files pack eight bits into a byte. */
static void skip_array(Scanner *in, size_t components, int64_t tuples) {
    bool is_bits = scan_accept(in, "bit"), is_packed = is_bits && in->binary;
    scan_check_count(in, is_packed && tuples > 0 ? tuples / 8 : tuples, components ? components : 1,
                     "tuples");
    size_t count = scan_ok(in) ? components * (size_t)tuples : 0;
    if (is_bits) {
        begin_data(in);
        scan_skip_values(in, (ValueType){VALUE_UNSIGNED, 1}, is_packed ? (count + 7) / 8 : count);
    } else if (scan_accept(in, "string") || scan_accept(in, "utf8_string")) {
        skip_strings(in, count);
    } else {
        scan_skip_values(in, read_type(in), count);
    }
}

static void skip_field(Scanner *in) {
    scan_word(in);
    for (size_t arrays = read_count(in, "arrays"); arrays > 0 && scan_ok(in); arrays--) {
        if (word_is(scan_word(in), "NULL_ARRAY"))
            continue;
        size_t components = read_count(in, "components");
        skip_array(in, components, scan_integer(in));
        skip_metadata(in, components);
    }
}

static void read_points(Scanner *in, Soup *soup) {
    size_t count = read_count(in, "points");
    ValueType type = read_type(in);
    for (size_t i = 0; i < count && scan_ok(in); i++)
        soup_add_vertex(soup, in, scan_point(in, type));
}

static uint32_t read_entry(Scanner *in, ValueType type) {
    int64_t entry = scan_whole_value(in, type);
    if (entry < 0 || entry >= NO_INDEX)
        scan_fail(in, "%lld is no valid index or count. Correct it.", (long long)entry);
    return (uint32_t)entry;
}

/* Since version 5.1: count + 1 offsets into one array of entries. */
static void read_offset_cells(Scanner *in, CellList *list, size_t offsets, size_t size) {
    ValueType type = read_type(in);
    for (size_t i = 0, last = 0; i < offsets && scan_ok(in); i++) {
        size_t offset = read_entry(in, type);
        if (offset < last || offset > (i ? size : 0))
            scan_fail(in, "the offsets must rise from 0 to %zu. Export the mesh again.", size);
        else if (i)
            list->ends[list->count++] = offset;
        last = offset;
    }
    skip_metadata(in, 1);
    scan_expect(in, "CONNECTIVITY");
    type = read_type(in);
    for (size_t i = 0; i < size && scan_ok(in); i++)
        list->entries[i] = read_entry(in, type);
}

/* Before that, each cell begins with its length. */
static void read_counted_cells(Scanner *in, CellList *list, size_t count, size_t size) {
    begin_data(in);
    for (size_t used = 0; list->count < count && scan_ok(in); list->ends[list->count++] = used) {
        size_t length = read_entry(in, INT);
        if (length > size - used)
            scan_fail(in, "the cells hold more than the %zu numbers announced. Correct that.",
                      size);
        for (; length > 0 && scan_ok(in); length--)
            list->entries[used++] = read_entry(in, INT);
    }
}

static void read_cells(Scanner *in, CellList *list) {
    size_t count = read_count(in, "cells"), size = read_count(in, "indices");
    free(list->ends);
    free(list->entries);
    *list =
        (CellList){0, array_create(count, sizeof(size_t)), array_create(size, sizeof(uint32_t))};
    if (!list->ends || !list->entries)
        scan_allocated(in, false);
    else if (scan_accept(in, "OFFSETS"))
        read_offset_cells(in, list, count, size);
    else
        read_counted_cells(in, list, count, size);
}

/* With type 0, each cell's type is read from the file. */
static void add_cells(Scanner *in, Soup *soup, CellList *list, int64_t type) {
    for (size_t i = 0, first = 0; i < list->count && scan_ok(in); first = list->ends[i++])
        vtk_add_cell(soup, in, type ? type : scan_whole_value(in, INT), list->entries + first,
                     list->ends[i] - first);
    list->count = 0;
}

static void read_cell_types(Scanner *in, Soup *soup, CellList *list) {
    if (read_count(in, "cell types") != list->count)
        scan_fail(in, "CELL_TYPES must give a type to each of the %zu cells.", list->count);
    begin_data(in);
    add_cells(in, soup, list, 0);
}

static void read_structured_grid(Scanner *in, Soup *soup) {
    size_t sizes[3];
    if (scan_accept(in, "FIELD"))
        skip_field(in);
    scan_expect(in, "DIMENSIONS");
    for (int axis = 0; axis < 3; axis++)
        sizes[axis] = read_count(in, "points");
    scan_expect(in, "POINTS");
    read_points(in, soup);
    if ((double)sizes[0] * (double)sizes[1] * (double)sizes[2] != (double)soup->vertex_count)
        scan_fail(in, "the number of points is not the product of the DIMENSIONS. Correct either.");
    vtk_add_grid(soup, in, sizes);
}

static void read_sections(Scanner *in, Soup *soup) {
    CellList list = {0};
    for (skip_metadata(in, 1); scan_more(in); skip_metadata(in, 1)) {
        Word name = scan_word(in);
        if (word_is(name, "POINT_DATA") || word_is(name, "CELL_DATA"))
            break;
        if (word_is(name, "POINTS")) {
            read_points(in, soup);
            skip_metadata(in, 3);
        } else if (word_is(name, "FIELD")) {
            skip_field(in);
        } else if (word_is(name, "CELLS") || word_is(name, "VERTICES") || word_is(name, "LINES")) {
            read_cells(in, &list);
        } else if (word_is(name, "POLYGONS") || word_is(name, "TRIANGLE_STRIPS")) {
            read_cells(in, &list);
            add_cells(in, soup, &list, word_is(name, "POLYGONS") ? VTK_POLYGON : VTK_STRIP);
        } else if (word_is(name, "CELL_TYPES")) {
            read_cell_types(in, soup, &list);
        } else {
            scan_fail_expected(in, "a section such as POINTS, POLYGONS or CELLS", name);
        }
    }
    free(list.ends);
    free(list.entries);
}

void vtk_read(Scanner *in, Soup *soup) {
    soup->format = in->binary ? "VTK legacy binary" : "VTK legacy ASCII";
    in->big_endian = true;
    scan_more(in);
    scan_line(in);
    /* The title may be empty, or missing. */
    Scanner ahead = *in;
    if (!scan_accept(&ahead, "ASCII") || !scan_accept(&ahead, "DATASET"))
        scan_line(in);
    scan_expect(in, in->binary ? "BINARY" : "ASCII");
    scan_expect(in, "DATASET");
    if (scan_accept(in, "STRUCTURED_GRID"))
        read_structured_grid(in, soup);
    else if (scan_accept(in, "POLYDATA") || scan_accept(in, "UNSTRUCTURED_GRID"))
        read_sections(in, soup);
    else
        scan_fail(in,
                  "a data set of type %s holds no mesh. Extract its surface in ParaView, and save "
                  "that.",
                  phrase_of_word(scan_word(in)).text);
}
