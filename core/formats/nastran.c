/* Nastran's bulk data: grid points, shells and solids. Cards come in any order, so the points are
 * read in a first pass. A cell's label stands for its property number and its dimension. */
#include <string.h>

#include "formats/nastran_card.h"
#include "formats/number.h"
#include "formats/readers.h"

/* A card has the element's number, its property's, its corners, and then the middles of these
 * edges, any of which may be blank. */
typedef struct NastranType {
    const char *name;
    ElementType type;
} NastranType;

static const NastranType TYPES[] = {
    {"CTRIA3", {CELL_POLYGON, 3, 1, ""}},
    {"CTRIAR", {CELL_POLYGON, 3, 1, ""}},
    {"CTRIA6", {CELL_POLYGON, 3, 2, "011220"}},
    {"CQUAD4", {CELL_POLYGON, 4, 1, ""}},
    {"CQUADR", {CELL_POLYGON, 4, 1, ""}},
    {"CSHEAR", {CELL_POLYGON, 4, 1, ""}},
    {"CQUAD8", {CELL_POLYGON, 4, 2, "01122330"}},
    {"CQUAD9", {CELL_POLYGON, 4, 2, "01122330"}},
    {"CQUAD", {CELL_POLYGON, 4, 2, "01122330"}},
    {"CTETRA", {CELL_TETRAHEDRON, 4, 2, "011220031323"}},
    {"CPYRAM", {CELL_PYRAMID, 5, 2, "0112233004142434"}},
    {"CPYRA", {CELL_PYRAMID, 5, 2, "0112233004142434"}},
    {"CPENTA", {CELL_PRISM, 6, 2, "011220031425344553"}},
    {"CHEXA", {CELL_HEXAHEDRON, 8, 2, "011223300415263745566774"}},
};

typedef struct Nastran {
    Scanner *in;
    Soup *soup;
    Table points, labels;
} Nastran;

/* Control statements come before this line, where a file has it. */
static void skip_control(Scanner *in) {
    for (Scanner ahead = *in; scan_remaining(&ahead);)
        if (word_starts_with(scan_line(&ahead), "BEGIN BULK")) {
            in->at = ahead.at;
            return;
        }
}

static bool next_in_bulk(Scanner *in, Card *card) {
    return card_next(in, card) && !word_is(card->name, "ENDDATA");
}

static void check_basic_system(Scanner *in, const Card *card) {
    int64_t system = card_integer(in, card, 1);
    if (system != 0)
        scan_fail(card_blame(in, card),
                  "points are given in coordinate system %lld, and only the basic one is read. "
                  "Export the mesh in global coordinates.",
                  (long long)system);
}

static void read_point(Nastran *file, const Card *card) {
    Scanner *in = file->in;
    int64_t number = card_integer(in, card, 0);
    check_basic_system(in, card);
    double point[3];
    for (size_t axis = 0; axis < 3; axis++)
        point[axis] = card_real(in, card, 2 + axis);
    if (table_find(&file->points, (uint64_t)number) != NO_INDEX)
        scan_fail(card_blame(in, card), "GRID %lld is defined twice. Renumber the points.",
                  (long long)number);
    scan_allocated(in,
                   table_put(&file->points, (uint64_t)number, (uint32_t)file->soup->vertex_count));
    soup_add_vertex(file->soup, in, vec3_load(point));
}

static void read_points(Nastran *file) {
    Scanner *in = file->in;
    Card card = {0};
    while (next_in_bulk(in, &card)) {
        if (word_is(card.name, "GRID"))
            read_point(file, &card);
        else if (word_is(card.name, "GRDSET"))
            check_basic_system(in, &card);
        else if (word_starts_with(card.name, "INCLUDE"))
            scan_fail(card_blame(in, &card),
                      "INCLUDE names another file. Export the mesh as one file.");
        else if (word_starts_with(card.name, "="))
            scan_fail(card_blame(in, &card),
                      "cards that repeat by = are not read. Write each out.");
    }
    file->soup->lacks_end = !word_is(card.name, "ENDDATA");
}

static uint32_t vertex_of(Nastran *file, const Card *card, size_t field) {
    int64_t number = card_integer(file->in, card, field);
    uint32_t vertex = table_find(&file->points, (uint64_t)number);
    if (number == 0)
        scan_fail(card_blame(file->in, card), "the %s lacks a corner. Complete it.",
                  phrase_of_word(card->name).text);
    else if (vertex == NO_INDEX)
        scan_fail(card_blame(file->in, card),
                  "an element uses GRID %lld, which is not defined. Add the point.",
                  (long long)number);
    return vertex;
}

static uint32_t label_of(Nastran *file, int dimension, int64_t property) {
    uint64_t key = (uint64_t)property << 1 | (dimension == 3);
    uint32_t label = table_find(&file->labels, key);
    if (label == NO_INDEX) {
        label = (uint32_t)file->labels.count;
        scan_allocated(file->in, table_put(&file->labels, key, label));
        soup_add_membership(file->soup, file->in, label,
                            soup_numbered_group(file->soup, file->in, dimension, property));
    }
    return label;
}

static void read_element(Nastran *file, const Card *card, ElementType type) {
    Scanner *in = file->in;
    Soup *soup = file->soup;
    uint32_t corners[8] = {0};
    size_t field = 2;
    for (size_t i = 0; i < type.corners; i++)
        corners[i] = vertex_of(file, card, field++);
    soup->label = label_of(file, type.shape == CELL_POLYGON ? 2 : 3, card_integer(in, card, 1));
    soup_add_element(soup, in, (ElementType){type.shape, type.corners, 1, ""}, corners,
                     type.corners);
    for (const char *edge = type.edges; *edge; edge += 2, field++) {
        uint32_t middle = card_integer(in, card, field) ? vertex_of(file, card, field) : NO_INDEX;
        if (middle != NO_INDEX && scan_ok(in))
            soup_add_bend(soup, in, corners[edge[0] - '0'], corners[edge[1] - '0'],
                          soup->vertices[middle]);
    }
}

static void read_elements(Nastran *file) {
    Card card;
    while (next_in_bulk(file->in, &card)) {
        file->soup->has_curves |=
            word_is(card.name, "CBAR") || word_is(card.name, "CROD") || word_is(card.name, "CBEAM");
        for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++)
            if (word_is(card.name, TYPES[i].name))
                read_element(file, &card, TYPES[i].type);
    }
}

/* The format has no signature, so this looks for a grid point. */
bool nastran_probe(Scanner in) {
    while (!in.binary && scan_remaining(&in)) {
        Scanner line = in;
        Card card;
        int64_t number;
        if (word_starts_with(scan_line(&in), "GRID") && card_next(&line, &card) &&
            word_is(card.name, "GRID") && card.fields[0].length > 0 &&
            word_to_integer(card.fields[0], &number))
            return true;
    }
    return false;
}

void nastran_read(Scanner *in, Soup *soup) {
    Nastran file = {.in = in, .soup = soup};
    soup->format = "Nastran";
    skip_control(in);
    const char *bulk = in->at;
    read_points(&file);
    if (scan_ok(in)) {
        in->at = bulk;
        read_elements(&file);
    }
    table_destroy(&file.points);
    table_destroy(&file.labels);
}
