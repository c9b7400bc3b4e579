/* A line of a table, cut at its separators. */
#ifndef CASIMIR_JOB_OPTICS_CELLS_H
#define CASIMIR_JOB_OPTICS_CELLS_H

#include "job/optics/columns.h"

/* In the order in which to try them. The space stands for any run of spaces and tabs. */
#define SEPARATORS ";\t|, "

typedef struct Cells {
    size_t count;            /* up to the last that is not empty; may exceed MAX_COLUMNS */
    Word items[MAX_COLUMNS]; /* without quotes and outer spaces; empty past the count */
} Cells;

Cells cells_of(Word line, char separator);

/* Whether the whole cell is a number. *decimal_sign becomes its point or comma, or 0. */
bool cell_number(Word cell, double *value, char *decimal_sign);

#endif
