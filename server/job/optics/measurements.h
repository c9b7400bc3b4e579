/* Optical data as they are read, in any order, and the table that they become. */
#ifndef CASIMIR_JOB_OPTICS_MEASUREMENTS_H
#define CASIMIR_JOB_OPTICS_MEASUREMENTS_H

#include "casimir/material.h"
#include "job/optics/columns.h"
#include "job/text.h"

enum { MAX_TABLE_ROWS = 200000, MAX_SELLMEIER_TERMS = 16 };

typedef struct Sample {
    double ev, value;
    size_t place; /* a line of a file, or a row of a job */
} Sample;

typedef struct Series {
    Sample *samples;
    size_t count, capacity;
} Series;

/* In eV; empty while both are 0. */
typedef struct Span {
    double least, greatest;
} Span;

/* Start from {0}. */
typedef struct Measurements {
    Series series[QUANTITY_COUNT];
    Span spans[QUANTITY_COUNT], earlier_spans[QUANTITY_COUNT]; /* of all rows, and of past blocks */
    /* A file may give a Sellmeier formula in place of rows: eps - 1 = constant + terms. */
    bool has_formula;
    double constant;
    CasimirLorentz terms[MAX_SELLMEIER_TERMS];
    size_t term_count;
    Text source;          /* what the file says of its origin */
    bool has_fault_place; /* a failure below is of one row, */
    size_t fault_place;   /* which stands here */
} Measurements;

/* One value for each column; NaN where a cell is empty. */
CasimirStatus measurements_add(Measurements *data, const Layout *layout, const double *values,
                               size_t place, CasimirError *error);

/* Later rows may extend a quantity's range. Those within it are refused, as another sample's. */
void measurements_begin_block(Measurements *data);

/* Leaves one row for each frequency, ascending, in the series COLUMN_EPS or else in COLUMN_EPS_REAL
 * and COLUMN_EPS_IMAG alike. Rows of one frequency are averaged. Where the two parts were measured
 * at different frequencies, the real one is interpolated. */
CasimirStatus measurements_merge(Measurements *data, CasimirError *error);

/* Fails for the row at that place. */
CasimirStatus measurements_blame(Measurements *data, size_t place, CasimirError *error);

void measurements_release(Measurements *data);

#endif
