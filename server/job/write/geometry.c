/* The bodies at one sweep point, for drawing. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "job/documents.h"
#include "job/vocabulary.h"
#include "job/write/job_parts.h"

static bool same_outline(CasimirOutline a, CasimirOutline b) {
    if (a.vertex_count != b.vertex_count || a.element_count != b.element_count)
        return false;
    for (size_t i = 0; a.vertices != b.vertices && i < 3 * a.vertex_count; i++)
        if (a.vertices[i] != b.vertices[i])
            return false;
    for (size_t i = 0; a.elements != b.elements && i < 3 * a.element_count; i++)
        if (i % 3 < (size_t)a.corners && a.elements[i] != b.elements[i])
            return false;
    return true;
}

/* Five digits of the outline's extent, however far from its origin it lies. */
static int digits_to_draw(CasimirOutline outline) {
    double reach = 0, extent = 0;
    for (size_t i = 0; i < 3 * outline.vertex_count; i++) {
        reach = fmax(reach, fabs(outline.vertices[i]));
        extent = fmax(extent, fabs(outline.vertices[i] - outline.vertices[i % 3]));
    }
    return extent > 0 ? (int)fmin(17, 5 + ceil(log10(fmax(1, reach / extent)))) : 17;
}

static void write_coordinates(Text *text, const char *key, const double *points, size_t count,
                              int digits) {
    char number[NUMBER_SIZE];
    json_open(text, key, '[');
    for (size_t i = 0; i < 3 * count; i++) {
        snprintf(number, sizeof number, "%.*g", digits, points[i]);
        json_raw(text, NULL, number);
    }
    json_close(text, ']');
}

static void write_surface(Text *text, CasimirOutline outline, const CasimirDrawnMesh *mesh) {
    char number[NUMBER_SIZE];
    int digits = digits_to_draw(outline);
    json_open(text, NULL, '{');
    json_number(text, "corners", outline.corners);
    if (mesh->element_count) {
        json_open(text, "mesh", '{');
        json_number(text, "elements", (double)mesh->element_count);
        json_number(text, "divisions", mesh->divisions);
        write_coordinates(text, "points", mesh->points, mesh->point_count, digits);
        json_close(text, '}');
    }
    write_coordinates(text, "vertices", outline.vertices, outline.vertex_count, digits);
    json_open(text, "elements", '[');
    size_t corners = (size_t)outline.corners; /* a segment leaves its third index unused */
    for (size_t i = 0; i < outline.element_count * corners; i++) {
        snprintf(number, sizeof number, "%u", outline.elements[i / corners * 3 + i % corners]);
        json_raw(text, NULL, number);
    }
    json_close(text, ']');
    json_close(text, '}');
}

static void write_body(Text *text, const CasimirBody *body, size_t surface,
                       const CasimirPlacement *placement) {
    json_open(text, NULL, '{');
    json_string(text, "name", body->name);
    json_string(text, "type", SHAPE_TYPES[body->shape.type].name);
    json_number(text, "surface", (double)surface);
    json_open(text, "rotation", '[');
    for (size_t row = 0; row < 3; row++)
        json_numbers(text, NULL, placement->rotation[row], 3);
    json_close(text, ']');
    json_numbers(text, "position", placement->position, 3);
    json_close(text, '}');
}

typedef struct View {
    size_t point;
    CasimirStudy *study; /* whose meshes are wanted, or NULL */
    int level;
} View;

static CasimirStatus write_bodies_and_surfaces(Text *text, const Job *job,
                                               const CasimirScene *scene, View view,
                                               CasimirError *error) {
    const CasimirPlacement *placements = casimir_scene_point(scene, view.point)->placements;
    size_t first_bodies[JOB_MAX_BODIES], surface_count = 0;
    json_open(text, "bodies", '[');
    for (size_t b = 0; b < job->scene_spec.body_count; b++) {
        size_t surface = 0;
        while (surface < surface_count &&
               !same_outline(casimir_scene_outline(scene, first_bodies[surface]),
                             casimir_scene_outline(scene, b)))
            surface++;
        if (surface == surface_count)
            first_bodies[surface_count++] = b;
        CasimirPlacement placement =
            view.study ? casimir_study_mesh_placement(view.study, view.point, b) : placements[b];
        write_body(text, &job->scene_spec.bodies[b], surface, &placement);
    }
    json_close(text, ']');
    json_open(text, "surfaces", '[');
    for (size_t surface = 0; surface < surface_count; surface++) {
        CasimirDrawnMesh mesh = {0};
        if (view.study && casimir_study_draw_mesh(view.study, view.point, view.level,
                                                  first_bodies[surface], &mesh, error))
            return error->status;
        write_surface(text, casimir_scene_outline(scene, first_bodies[surface]), &mesh);
        casimir_drawn_mesh_release(&mesh);
    }
    json_close(text, ']');
    return CASIMIR_OK;
}

static CasimirStatus write_view(Job *job, View view, CasimirBytes *document, CasimirError *error) {
    const CasimirScene *scene = NULL;
    size_t point = view.point;
    if (point >= job->point_count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "There is no point %zu. Give one from 0 to %zu.", point,
                            job->point_count - 1);
    if (job_scene(job, &scene, error))
        return error->status;
    const CasimirScenePoint *placed = casimir_scene_point(scene, point);
    Text text = {0};
    json_open(&text, NULL, '{');
    json_number(&text, "dimension", job->scene_spec.dimension);
    json_number(&text, "point", (double)point);
    json_number(&text, "points", (double)job->point_count);
    write_axes(&text, job);
    write_place(&text, job, point);
    json_number(&text, "gap", placed->gap);
    if (write_bodies_and_surfaces(&text, job, scene, view, error)) {
        free(text.data);
        return error->status;
    }
    json_close(&text, '}');
    return text_finish(&text, document, error);
}

CasimirStatus geometry_json(Job *job, size_t point, CasimirBytes *document, CasimirError *error) {
    *document = (CasimirBytes){0};
    return write_view(job, (View){.point = point}, document, error);
}

CasimirStatus meshed_geometry_json(Job *job, size_t point, int level, CasimirBytes *document,
                                   CasimirError *error) {
    View view = {.point = point, .level = level};
    *document = (CasimirBytes){0};
    return job_study(job, &view.study, error) ? error->status
                                              : write_view(job, view, document, error);
}
