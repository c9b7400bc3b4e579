/* Quadrature rules on the unit interval and the unit triangle. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_RULES_H
#define CASIMIR_ASSEMBLY_QUADRATURE_RULES_H

#include "assembly/backend/backend.h"

enum {
    MAX_RULE_DEGREE = 27,  /* of a rule on an element */
    MAX_RULE_POINTS = 200, /* of that degree, rounded up to whole vectors */
    MAX_RADIAL_POINTS = 20
};

typedef struct LineRule {
    int count;
    double at[MAX_LINE_POINTS], weight[MAX_LINE_POINTS];
} LineRule;

/* A rule on an element, with the values of a basis at its places. */
typedef struct ElementRule {
    ReferencePoints places;
    Matrix lagrange; /* a row for each function and a column for each place, with zero padding */
    Matrix shapes;   /* likewise, with the rows of basis_row(); if the rules have a basis */
} ElementRule;

/* All rules for one degree of basis. Immutable, so threads may share it. */
typedef struct Rules {
    ElementKind kind;
    Basis basis;
    LineRule lines[MAX_LINE_POINTS + 1]; /* by the number of points */
    /* For triangles that share s = 1, 2, 3 corners: the weight is x^(3 - s) (1 - x)^(s - 1). */
    LineRule radial[3][MAX_RADIAL_POINTS + 1];
    /* The same integrals for s = 1, 2, exact for polynomials over x as well. */
    LineRule steep_radial[2][MAX_RADIAL_POINTS + 1];
    RadialSeries radial_series[3]; /* by s - 1; for s = 3 only those of g */
    /* By the number of corners of the simplex, from 1, and the degree that is exact. The weights
     * sum to 1, 1 and 1/2. Only the elements' own simplex has basis values. */
    const ElementRule *simplices[4][MAX_RULE_DEGREE + 1];
    const ElementRule *corners; /* of a triangle, with the weights 1; only at degree 1 */
    ElementRule owned[2 * MAX_RULE_DEGREE];
    size_t owned_count;
} Rules;

/* Forms that are plain on both sides need no basis. NULL if memory ran out. */
Rules *rules_create(ElementKind kind, bool with_basis);
void rules_destroy(Rules *rules);

/* A rule of one place, with its storage. */
typedef struct SinglePlace {
    ElementRule rule;
    double numbers[4][WIDEST_VECTOR], lagrange[MAX_FUNCTIONS],
        shapes[POLYNOMIAL_COUNT * MAX_SHAPES];
} SinglePlace;

void rules_place(const Rules *rules, Vec3 place, double weight, SinglePlace *made);

#endif
