#include "formats/soup.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "formats/encoding.h"

/* Fourth powers of lengths, as in the norm of a cross product, must not overflow. */
static const double LARGEST_COORDINATE = 1e60;
/* Leaves room in 32 bits for the half-edges of all the triangles that the corners can make. */
static const size_t MOST_ITEMS = (size_t)1 << 28;

/* Makes room for one more item. */
static bool extend(Scanner *in, void *array, size_t *capacity, size_t count, size_t item_size) {
    if (count >= MOST_ITEMS)
        scan_fail(in, "the mesh has more than %zu vertices or corners. Coarsen it.", MOST_ITEMS);
    return scan_ok(in) &&
           (count < *capacity ||
            scan_allocated(in, array_reserve(array, capacity, count + 1, item_size)));
}

static void check_point(Scanner *in, Vec3 point) {
    if (!(fabs(point.x) + fabs(point.y) + fabs(point.z) <= LARGEST_COORDINATE))
        scan_fail(in, "a coordinate is not a number, or exceeds 1e60. Correct that vertex.");
}

void soup_add_vertex(Soup *soup, Scanner *in, Vec3 vertex) {
    check_point(in, vertex);
    if (extend(in, &soup->vertices, &soup->vertex_capacity, soup->vertex_count, sizeof vertex))
        soup->vertices[soup->vertex_count++] = vertex;
}

void soup_check_index(Scanner *in, int64_t index, size_t vertex_count) {
    if (index < 0 || (uint64_t)index >= vertex_count)
        scan_fail(in,
                  "a face uses vertex %lld, but there are %zu vertices, counted from 0. Correct "
                  "the index.",
                  (long long)index, vertex_count);
}

void soup_add_corner(Soup *soup, Scanner *in, int64_t index, size_t vertex_count) {
    soup_check_index(in, index, vertex_count);
    if (extend(in, &soup->corners, &soup->corner_capacity, soup->corner_count, sizeof(uint32_t)))
        soup->corners[soup->corner_count++] = (uint32_t)index;
}

void soup_end_cell(Soup *soup, Scanner *in, CellShape shape) {
    Cell last = soup->cell_count ? soup->cells[soup->cell_count - 1] : (Cell){0};
    uint32_t first = last.first + last.count;
    Cell cell = {first, (uint32_t)soup->corner_count - first, soup->label, shape};
    if (cell.count < 3)
        soup->corner_count = first;
    else if (extend(in, &soup->cells, &soup->cell_capacity, soup->cell_count, sizeof cell))
        soup->cells[soup->cell_count++] = cell;
}

void soup_extend_strip(Soup *soup, Scanner *in, Strip *strip, int64_t index, size_t vertex_count) {
    /* Replacing the two in turn keeps all the triangles facing one way. */
    if (strip->length >= 2) {
        soup_add_corner(soup, in, strip->last[0], vertex_count);
        soup_add_corner(soup, in, strip->last[1], vertex_count);
        soup_add_corner(soup, in, index, vertex_count);
        soup_end_cell(soup, in, CELL_POLYGON);
    }
    strip->last[strip->length++ % 2] = index;
}

void soup_add_bend(Soup *soup, Scanner *in, uint32_t a, uint32_t b, Vec3 middle) {
    check_point(in, middle);
    if (!scan_ok(in))
        return;
    Vec3 from = soup->vertices[a], to = soup->vertices[b];
    Bend bend = {{a, b}, vec3_sub(middle, vec3_lerp(from, to, 0.5))};
    /* Mesh generators place the nodes of straight edges to about 1e-11 of their length. */
    bool is_straight = vec3_norm(bend.offset) <= 1e-9 * vec3_distance(from, to);
    if (!is_straight &&
        extend(in, &soup->bends, &soup->bend_capacity, soup->bend_count, sizeof bend))
        soup->bends[soup->bend_count++] = bend;
}

/* The middle of the polynomial through an edge's equally spaced nodes, by Lagrange's formula. */
static Vec3 edge_middle(const Soup *soup, uint32_t a, uint32_t b, const uint32_t *inner,
                        size_t order) {
    Vec3 middle = {0, 0, 0};
    for (size_t i = 0; i <= order; i++) {
        double weight = 1;
        for (size_t j = 0; j <= order; j++)
            if (j != i)
                weight *= (0.5 * (double)order - (double)j) / ((double)i - (double)j);
        uint32_t node = i == 0 ? a : b;
        if (i > 0 && i < order)
            node = inner[i - 1];
        middle = vec3_step(middle, weight, soup->vertices[node]);
    }
    return middle;
}

size_t element_type_nodes(ElementType type) {
    return type.corners + (type.order - 1) * (strlen(type.edges) / 2);
}

void soup_add_element(Soup *soup, Scanner *in, ElementType type, const uint32_t *nodes,
                      size_t node_count) {
    if (!scan_ok(in))
        return;
    for (size_t i = 0; i < type.corners; i++)
        soup_add_corner(soup, in, nodes[i], soup->vertex_count);
    soup_end_cell(soup, in, type.shape);
    const uint32_t *inner = nodes + type.corners;
    for (const char *edge = type.edges; type.order > 1 && *edge; edge += 2) {
        uint32_t a = nodes[edge[0] - '0'], b = nodes[edge[1] - '0'];
        soup_add_bend(soup, in, a, b, edge_middle(soup, a, b, inner, type.order));
        inner += type.order - 1;
    }
    /* The centre of a nine-node quadrangle is the middle of both diagonals. */
    if (type.shape == CELL_POLYGON && type.corners == 4 && node_count == 9)
        for (size_t i = 0; i < 2; i++)
            soup_add_bend(soup, in, nodes[i], nodes[i + 2], soup->vertices[nodes[8]]);
}

uint32_t soup_group(Soup *soup, Scanner *in, Word name) {
    if (!name.length || !scan_ok(in))
        return NO_INDEX;
    char *copy = word_to_utf8(name);
    if (!copy) {
        scan_allocated(in, false);
        return NO_INDEX;
    }
    uint64_t key = 0;
    for (const char *at = copy; *at; at++)
        key = random_mix(key ^ (unsigned char)*at);
    uint32_t *group = table_entry(&soup->group_of_name, key);
    while (*group != NO_INDEX && strcmp(soup->groups.items[*group], copy) != 0)
        group = table_entry(&soup->group_of_name, ++key);
    if (*group == NO_INDEX) {
        *group = (uint32_t)soup->groups.count;
        texts_add(&soup->groups, "%s", copy);
    }
    free(copy);
    return scan_allocated(in, !soup->groups.failed && !soup->group_of_name.failed) ? *group
                                                                                   : NO_INDEX;
}

uint32_t soup_numbered_group(Soup *soup, Scanner *in, int dimension, int64_t number) {
    char name[32];
    snprintf(name, sizeof name, "%s %lld", dimension == 2 ? "surface" : "volume",
             (long long)number);
    return soup_group(soup, in, (Word){name, strlen(name)});
}

void soup_add_membership(Soup *soup, Scanner *in, uint32_t label, uint32_t group) {
    if (group != NO_INDEX && extend(in, &soup->memberships, &soup->membership_capacity,
                                    soup->membership_count, sizeof(Membership)))
        soup->memberships[soup->membership_count++] = (Membership){label, group};
}

size_t soup_label_count(const Soup *soup) {
    size_t last = 0;
    for (size_t i = 0; i < soup->cell_count; i++)
        last = soup->cells[i].label > last ? soup->cells[i].label : last;
    return last + 1;
}

void soup_release(Soup *soup) {
    free(soup->vertices);
    free(soup->corners);
    free(soup->cells);
    free(soup->bends);
    free(soup->memberships);
    table_destroy(&soup->group_of_name);
    texts_clear(&soup->groups);
    *soup = (Soup){0};
}
