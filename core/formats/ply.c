/* Stanford PLY, as text or binary in either byte order. */
#include "base/memory.h"
#include "formats/readers.h"

typedef enum Role { ROLE_X, ROLE_Y, ROLE_Z, ROLE_CORNERS, ROLE_NONE } Role;

typedef struct Property {
    ValueType type, length_type; /* the latter has size 0 unless this is a list */
    Role role;
} Property;

typedef struct Element {
    enum { ELEMENT_OTHER, ELEMENT_VERTEX, ELEMENT_FACE, ELEMENT_STRIPS } kind;
    size_t count, first_property, property_count;
    unsigned roles; /* a bit for each that a property has */
} Element;

typedef struct Ply {
    Element *elements;
    size_t element_count, element_capacity;
    Property *properties;
    size_t property_count, property_capacity;
    size_t vertex_total;
} Ply;

bool ply_probe(Scanner in) {
    if (!scan_accept(&in, "ply"))
        return false;
    while (in.binary && scan_more(&in) && !scan_accept(&in, "format"))
        scan_line(&in);
    return !in.binary || word_starts_with(scan_word(&in), "binary");
}

static ValueType read_type(Scanner *in) {
    static const struct {
        const char *name, *sized_name;
        ValueType type;
    } TYPES[] = {
        {"char", "int8", {VALUE_SIGNED, 1}},   {"uchar", "uint8", {VALUE_UNSIGNED, 1}},
        {"short", "int16", {VALUE_SIGNED, 2}}, {"ushort", "uint16", {VALUE_UNSIGNED, 2}},
        {"int", "int32", {VALUE_SIGNED, 4}},   {"uint", "uint32", {VALUE_UNSIGNED, 4}},
        {"int64", "int64", {VALUE_SIGNED, 8}}, {"uint64", "uint64", {VALUE_UNSIGNED, 8}},
        {"float", "float32", {VALUE_REAL, 4}}, {"double", "float64", {VALUE_REAL, 8}},
    };
    Word word = scan_word(in);
    for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++)
        if (word_is(word, TYPES[i].name) || word_is(word, TYPES[i].sized_name))
            return TYPES[i].type;
    scan_fail_expected(in, "a type such as float or int", word);
    return TYPES[0].type;
}

static void declare_element(Scanner *in, Ply *ply) {
    Word name = scan_word(in);
    Element element = {.first_property = ply->property_count};
    element.count = scan_check_count(in, scan_integer(in), 1, "elements");
    if (word_is(name, "vertex")) {
        element.kind = ELEMENT_VERTEX;
        ply->vertex_total += element.count;
    } else if (word_is(name, "face")) {
        element.kind = ELEMENT_FACE;
    } else if (word_is(name, "tristrips")) {
        element.kind = ELEMENT_STRIPS;
    }
    if (scan_allocated(in, array_reserve(&ply->elements, &ply->element_capacity,
                                         ply->element_count + 1, sizeof element)))
        ply->elements[ply->element_count++] = element;
}

static Role role_of(const Element *element, Word name, bool is_list) {
    static const char *const AXES[] = {"x", "y", "z"};
    for (Role axis = ROLE_X; axis <= ROLE_Z; axis++)
        if (element->kind == ELEMENT_VERTEX && !is_list && word_is(name, AXES[axis]))
            return axis;
    bool has_corners = element->kind == ELEMENT_FACE || element->kind == ELEMENT_STRIPS;
    return has_corners && is_list && word_starts_with(name, "vertex_ind") ? ROLE_CORNERS
                                                                          : ROLE_NONE;
}

static void declare_property(Scanner *in, Ply *ply) {
    if (!ply->element_count) {
        scan_fail(in, "a property precedes the first element. Export the mesh again.");
        return;
    }
    Element *element = &ply->elements[ply->element_count - 1];
    Property property = {0};
    if (scan_accept(in, "list"))
        property.length_type = read_type(in);
    property.type = read_type(in);
    property.role = role_of(element, scan_word(in), property.length_type.size > 0);
    element->roles |= 1U << property.role;
    if (scan_allocated(in, array_reserve(&ply->properties, &ply->property_capacity,
                                         ply->property_count + 1, sizeof property))) {
        ply->properties[ply->property_count++] = property;
        element->property_count++;
    }
}

static void read_header(Scanner *in, Ply *ply) {
    for (; scan_ok(in) && !scan_accept(in, "end_header"); scan_line(in)) {
        Word keyword = scan_word(in);
        if (word_is(keyword, "format")) {
            Word format = scan_word(in);
            in->big_endian = word_is(format, "binary_big_endian");
            if (in->binary ? !in->big_endian && !word_is(format, "binary_little_endian")
                           : !word_is(format, "ascii"))
                scan_fail_expected(in, "ascii, binary_little_endian or binary_big_endian", format);
        } else if (word_is(keyword, "element")) {
            declare_element(in, ply);
        } else if (word_is(keyword, "property")) {
            declare_property(in, ply);
        } else if (!keyword.length) {
            scan_fail_expected(in, "end_header", keyword);
        }
    }
    scan_line(in);
}

static void read_list(Scanner *in, Soup *soup, const Ply *ply, const Element *element,
                      const Property *property) {
    size_t length = scan_check_count(in, scan_whole_value(in, property->length_type), 1, "values");
    if (property->role != ROLE_CORNERS) {
        scan_skip_values(in, property->type, length);
        return;
    }
    Strip strip = {0};
    for (size_t i = 0; i < length && scan_ok(in); i++) {
        int64_t index = scan_whole_value(in, property->type);
        if (element->kind == ELEMENT_FACE)
            soup_add_corner(soup, in, index, ply->vertex_total);
        else if (index == -1)
            strip = (Strip){0};
        else
            soup_extend_strip(soup, in, &strip, index, ply->vertex_total);
    }
    soup_end_cell(soup, in, CELL_POLYGON);
}

static void read_element(Scanner *in, Soup *soup, const Ply *ply, const Element *element) {
    unsigned needed =
        element->kind == ELEMENT_VERTEX ? 1 << ROLE_X | 1 << ROLE_Y : 1 << ROLE_CORNERS;
    if (element->kind != ELEMENT_OTHER && element->count && (element->roles & needed) != needed)
        scan_fail(in, "vertices need the properties x, y and z, and faces the list "
                      "vertex_indices. Correct the header.");
    for (size_t i = 0; i < element->count && element->property_count && scan_ok(in); i++) {
        double coordinates[3] = {0, 0, 0};
        for (size_t j = 0; j < element->property_count; j++) {
            const Property *property = &ply->properties[element->first_property + j];
            if (property->length_type.size)
                read_list(in, soup, ply, element, property);
            else if (property->role <= ROLE_Z)
                coordinates[property->role] = scan_value(in, property->type);
            else
                scan_skip_values(in, property->type, 1);
        }
        if (element->kind == ELEMENT_VERTEX)
            soup_add_vertex(soup, in, vec3_load(coordinates));
        /* Values that the header does not declare would otherwise shift all that follows. */
        if (!in->binary) {
            in->within_line = true;
            if (scan_more(in))
                scan_fail(in, "the line has more values than the header declares. Correct either.");
            in->within_line = false;
        }
    }
}

void ply_read(Scanner *in, Soup *soup) {
    Ply ply = {0};
    read_header(in, &ply);
    soup->format = in->big_endian ? "PLY binary big-endian" : "PLY binary little-endian";
    if (!in->binary)
        soup->format = "PLY ASCII";
    for (size_t i = 0; i < ply.element_count; i++)
        read_element(in, soup, &ply, &ply.elements[i]);
    free(ply.elements);
    free(ply.properties);
}
