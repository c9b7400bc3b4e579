/* The public mesh: a finished draft, with what is needed to choose a part of it. */
#ifndef CASIMIR_FORMATS_MESH_H
#define CASIMIR_FORMATS_MESH_H

#include "casimir/mesh.h"
#include "formats/soup.h"

struct CasimirMesh {
    double *vertices, *midpoints;
    uint32_t *triangles;
    uint32_t *components; /* of each triangle */
    CasimirMeshReport report;
    Texts repairs, warnings;
    size_t buried_vertex_count;
    Vec3 buried_vertex;
    double flatness;      /* a vertex this near a plane is on it, for all that the file can tell */
    double *facet_depths; /* as in facets.h; NULL unless flat triangles sample a curved surface */
    size_t defect_count;  /* the warnings before the one about those facets */
    Soup soup; /* kept if it has groups, as a group may hold cells that the whole leaves out */
};

/* Of the cells of the chosen labels, or of all if that is NULL. NULL after a failure. */
CasimirMesh *mesh_from_soup(const Soup *soup, const bool *chosen_labels, CasimirError *error);

/* Of the triangles whose entry in `components` is `component`, or of all if that is NULL. */
CasimirStatus mesh_from_arrays(const CasimirMeshArrays *arrays, const uint32_t *components,
                               size_t component, const char *format, CasimirMesh **mesh,
                               CasimirError *error);

#endif
