/* COMSOL's text format .mphtxt: a list of objects, of which we read meshes and selections.
 *
 * A cell's label stands for its object, its dimension and its geometric entity. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formats/readers.h"

enum { MOST_NODES = 27 };

/* COMSOL lists the corners along the axes, not around the faces. Its other nodes follow in the
 * order of their z, y and x. */
typedef struct ComsolType {
    const char *name;
    int dimension;
    CellShape shape;
    const char *corners; /* in the soup's order */
    const char
        *middles; /* a word for each further node: the pairs of corners that it lies between */
} ComsolType;

static const ComsolType TYPES[] = {
    {"vtx", 0, CELL_POLYGON, "0", ""},
    {"edg", 1, CELL_POLYGON, "01", "01"},
    {"tri", 2, CELL_POLYGON, "012", "01 02 12"},
    {"quad", 2, CELL_POLYGON, "0132", "01 02 0312 13 23"},
    {"tet", 3, CELL_TETRAHEDRON, "0123", "01 02 12 03 13 23"},
    {"pyr", 3, CELL_PYRAMID, "01324", "01 02 0312 13 23 04 14 24 34"},
    {"prism", 3, CELL_PRISM, "012345", "01 02 12 03 0413 14 0523 1524 25 34 35 45"},
    {"hex", 3, CELL_HEXAHEDRON, "01324576",
     "01 02 0312 13 23 04 0514 15 0624 07 1735 26 2736 37 45 46 4756 57 67"},
};

typedef struct Comsol {
    Scanner *in;
    Soup *soup;
    Word *tags;
    size_t object, object_count;
    int64_t version, lowest_index;
    size_t first_vertex; /* of this object, in the soup */
    Table labels;
} Comsol;

/* Its length, a blank and its characters, which may be blanks or # too. */
static Word read_string(Scanner *in) {
    size_t length = scan_check_count(in, scan_integer(in), 1, "characters");
    scan_skip_bytes(in, length > 0);
    Word word = {in->at, 0};
    for (size_t i = 0; i < length && scan_remaining(in) && *in->at != '\n'; i++)
        for (in->at++; scan_remaining(in) && (*in->at & 0xC0) == 0x80;)
            in->at++;
    word.length = (size_t)(in->at - word.text);
    return word;
}

static size_t read_count(Scanner *in, const char *items) {
    return scan_check_count(in, scan_integer(in), 2, items);
}

/* Whether the comment on the next line of data has this phrase. */
static bool next_line_has(Scanner in, const char *phrase) {
    scan_more(&in);
    for (Word line = scan_line(&in); line.length > 0; line.text++, line.length--)
        if (word_starts_with(line, phrase))
            return true;
    return false;
}

static void skip_lines(Scanner *in, size_t count) {
    for (; count > 0 && scan_more(in); count--)
        scan_line(in);
}

static uint64_t key_of(size_t object, int64_t dimension, int64_t entity) {
    return (uint64_t)object << 34 | ((uint64_t)dimension & 3) << 32 | (uint32_t)entity;
}

static uint32_t label_of(Comsol *file, int dimension, int64_t entity) {
    uint64_t key = key_of(file->object, dimension, entity);
    uint32_t label = table_find(&file->labels, key);
    if (label != NO_INDEX)
        return label;
    label = (uint32_t)file->labels.count + 1;
    scan_allocated(file->in, table_put(&file->labels, key, label));
    if (dimension == 3) {
        char name[128];
        Phrase tag = phrase_of_word(file->tags[file->object]);
        snprintf(name, sizeof name, "volume %lld%s%s", (long long)entity,
                 file->object ? " of " : "", file->object ? tag.text : "");
        soup_add_membership(file->soup, file->in, label,
                            soup_group(file->soup, file->in, (Word){name, strlen(name)}));
    }
    return label;
}

static size_t middle_count(const ComsolType *type) {
    size_t count = type->middles[0] != 0;
    for (const char *at = type->middles; *at; at++)
        count += *at == ' ';
    return count;
}

/* Second-order types end in 2. NULL after a failure. */
static const ComsolType *read_type(Scanner *in, size_t *node_count) {
    Word name = read_string(in), stem = name;
    bool is_curved = name.length > 0 && name.text[name.length - 1] == '2';
    stem.length -= is_curved;
    for (const ComsolType *type = TYPES; type < TYPES + sizeof TYPES / sizeof *TYPES; type++) {
        if (!word_is(stem, type->name))
            continue;
        *node_count = strlen(type->corners) + (is_curved ? middle_count(type) : 0);
        if (scan_integer(in) != (int64_t)*node_count)
            scan_fail(in, "elements of type %s have %zu nodes. Export the mesh again.",
                      phrase_of_word(name).text, *node_count);
        return scan_ok(in) ? type : NULL;
    }
    scan_fail_expected(in, "an element type such as tri or tet2", name);
    return NULL;
}

static void read_element(Comsol *file, const ComsolType *type, size_t node_count) {
    Scanner *in = file->in;
    Soup *soup = file->soup;
    uint32_t nodes[MOST_NODES] = {0};
    for (size_t i = 0; i < node_count; i++) {
        int64_t index = scan_integer(in) - file->lowest_index;
        soup_check_index(in, index, soup->vertex_count - file->first_vertex);
        nodes[i] = (uint32_t)(file->first_vertex + (uint64_t)index);
    }
    if (type->dimension < 2 || !scan_ok(in))
        return;
    for (const char *corner = type->corners; *corner; corner++)
        soup_add_corner(soup, in, nodes[*corner - '0'], soup->vertex_count);
    soup_end_cell(soup, in, type->shape);
    size_t node = strlen(type->corners);
    for (const char *pair = type->middles; node < node_count && *pair; pair += 2) {
        node += *pair == ' ';
        pair += *pair == ' ';
        soup_add_bend(soup, in, nodes[pair[0] - '0'], nodes[pair[1] - '0'],
                      soup->vertices[nodes[node]]);
    }
}

/* Before version 4, parameters come before the entities, and the domains on both sides after. */
static void read_elements(Comsol *file) {
    Scanner *in = file->in;
    size_t node_count = 0, first_cell = file->soup->cell_count;
    const ComsolType *type = read_type(in, &node_count);
    size_t count = read_count(in, "elements");
    if (!type)
        return;
    file->soup->has_curves |= type->dimension == 1 && count > 0;
    for (size_t i = 0; i < count && scan_ok(in); i++)
        read_element(file, type, node_count);
    if (file->version == 2 || next_line_has(*in, "parameter")) {
        scan_integer(in);
        skip_lines(in, read_count(in, "parameters"));
    }
    size_t entity_count = read_count(in, "entity indices");
    if (entity_count != 0 && entity_count != count)
        scan_fail(in, "%zu elements have %zu entity indices. Export the mesh again.", count,
                  entity_count);
    for (size_t i = 0; i < entity_count && scan_ok(in); i++) {
        int64_t entity = scan_integer(in);
        if (type->dimension >= 2)
            file->soup->cells[first_cell + i].label = label_of(file, type->dimension, entity);
    }
    if (file->version == 2 || next_line_has(*in, "up/down"))
        skip_lines(in, read_count(in, "pairs of domains"));
}

/* From version 8 on, a model of the geometry may come first. Its end is told by a comment. */
static void skip_geometric_model(Scanner *in) {
    if (scan_integer(in) == 0)
        return;
    while (scan_more(in) && !next_line_has(*in, "number of mesh vertices"))
        scan_line(in);
}

static void read_mesh(Comsol *file) {
    Scanner *in = file->in;
    file->version = scan_integer(in);
    int64_t dimension = scan_integer(in);
    if (dimension == 0)
        return;
    if (dimension != 2 && dimension != 3)
        scan_fail(in, "the mesh is of dimension %lld. Export one of three.", (long long)dimension);
    if (file->version >= 8)
        skip_geometric_model(in);
    size_t count = read_count(in, "vertices");
    file->lowest_index = file->version < 8 || next_line_has(*in, "lowest") ? scan_integer(in) : 0;
    file->first_vertex = file->soup->vertex_count;
    for (size_t v = 0; v < count && scan_ok(in); v++) {
        double point[3] = {0};
        for (int axis = 0; axis < 2 + (dimension == 3); axis++)
            point[axis] = scan_real(in);
        soup_add_vertex(file->soup, in, vec3_load(point));
    }
    for (size_t types = read_count(in, "element types"); types > 0 && scan_ok(in); types--)
        read_elements(file);
}

static void read_selection(Comsol *file) {
    Scanner *in = file->in;
    scan_integer(in);
    Word name = read_string(in), tag = read_string(in);
    size_t object = 0;
    while (object < file->object && (file->tags[object].length != tag.length ||
                                     memcmp(file->tags[object].text, tag.text, tag.length) != 0))
        object++;
    int64_t dimension = scan_integer(in);
    for (size_t count = read_count(in, "entities"); count > 0 && scan_ok(in); count--) {
        uint32_t label = table_find(&file->labels, key_of(object, dimension, scan_integer(in)));
        if (label != NO_INDEX)
            soup_add_membership(file->soup, in, label, soup_group(file->soup, in, name));
    }
}

static void read_object(Comsol *file) {
    Scanner *in = file->in;
    for (int i = 0; i < 3; i++)
        scan_integer(in);
    Word class = read_string(in);
    if (word_is(class, "Mesh"))
        read_mesh(file);
    else if (word_is(class, "Selection"))
        read_selection(file);
    else
        scan_fail(in,
                  "an object of class \"%s\" is no mesh. In COMSOL, build the mesh, and choose "
                  "Export on the Mesh node.",
                  phrase_of_word(class).text);
}

/* The version 0.1, and the tags and types of the objects. */
bool comsol_probe(Scanner in) {
    in.comments = true;
    if (in.binary || !scan_accept(&in, "0") || !scan_accept(&in, "1"))
        return false;
    in.error = &(CasimirError){0};
    for (size_t tags = read_count(&in, "tags"); tags > 0 && scan_ok(&in); tags--)
        read_string(&in);
    return scan_integer(&in) > 0 && word_is(read_string(&in), "obj");
}

void comsol_read(Scanner *in, Soup *soup) {
    in->comments = true;
    soup->format = "COMSOL text";
    scan_expect(in, "0");
    scan_expect(in, "1");
    Comsol file = {.in = in, .soup = soup, .object_count = read_count(in, "tags")};
    file.tags = array_create(file.object_count, sizeof *file.tags);
    if (!file.tags) {
        scan_allocated(in, false);
        return;
    }
    for (size_t i = 0; i < file.object_count && scan_ok(in); i++)
        file.tags[i] = read_string(in);
    for (size_t types = read_count(in, "types"); types > 0 && scan_ok(in); types--)
        read_string(in);
    for (; file.object < file.object_count && scan_ok(in); file.object++)
        read_object(&file);
    table_destroy(&file.labels);
    free(file.tags);
}
