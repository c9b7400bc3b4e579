/* VTK's cell types. */
#ifndef CASIMIR_FORMATS_VTK_CELLS_H
#define CASIMIR_FORMATS_VTK_CELLS_H

#include "formats/soup.h"

enum { VTK_TRIANGLE = 5, VTK_STRIP = 6, VTK_POLYGON = 7, VTK_QUADRATIC_TRIANGLE = 22 };

/* Adds a cell, unless it is a point or a line. */
void vtk_add_cell(Soup *soup, Scanner *in, int64_t type, const uint32_t *entries, size_t count);

/* Adds the cells between the soup's vertices, which form a grid whose first axis varies fastest. */
void vtk_add_grid(Soup *soup, Scanner *in, const size_t sizes[3]);

#endif
