/* Rules on [0, 1] for integrands with singularities near the interval. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_LINE_H
#define CASIMIR_ASSEMBLY_QUADRATURE_LINE_H

#include "assembly/quadrature/order.h"

enum { MAX_POLES = 12, MAX_GRADED_POINTS = MAX_POLES * MAX_LINE_POINTS };

/* Singularities at `at` +- i `width`. */
typedef struct Pole {
    double at, width;
} Pole;

typedef struct Poles {
    int count;
    Pole poles[MAX_POLES];
} Poles;

typedef struct GradedLine {
    int count;
    double at[MAX_GRADED_POINTS], weight[MAX_GRADED_POINTS];
} GradedLine;

/* Keeps only poles that no other one's grading covers. */
void poles_add(Poles *poles, double at, double width);

/* smooth_degree is the degree that the integrand would need without its poles. */
void graded_line(const Integrator *integrator, const Poles *poles, int smooth_degree,
                 GradedLine *line);

#endif
