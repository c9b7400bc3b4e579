/* Gmsh's element types. */
#ifndef CASIMIR_FORMATS_MSH_ELEMENTS_H
#define CASIMIR_FORMATS_MSH_ELEMENTS_H

#include "formats/soup.h"

enum { MSH_MOST_NODES = 286 };

typedef struct MshElement {
    size_t nodes; /* 0 for a type that we do not know */
    int dimension;
    ElementType type; /* for dimensions 2 and 3 */
} MshElement;

MshElement msh_element(int64_t number);

#endif
