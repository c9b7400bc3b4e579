/* Own blocks taken pair by pair, with no tiles, proxies or congruence, beside those with them. */
#ifndef CASIMIR_TESTS_PAIRS_H
#define CASIMIR_TESTS_PAIRS_H

#include "assembly/quadrature/order.h"
#include "base/team.h"
#include "space/space.h"

#define DENSITIES ((SpaceKind){1, {CONFORMITY_DENSITY}})

typedef struct Bench {
    Rules *rules;
    Form *form;
    Integrator integrator;
} Bench;

/* For a copy of the form, or for the single layer of this Green's function. */
Bench bench_of_form(const Backend *backend, int degree, const Form *form, double accuracy);
Bench bench_make(const Backend *backend, int degree, Green green, double accuracy);
void bench_destroy(Bench *bench);

/* The whole symmetric matrix. Without product rules, every pair goes through its moments. */
Matrix pairs_assemble(const Bench *bench, const Space *space, bool with_product_rules);

/* The same by the assembly that jobs use. */
Matrix tiles_assemble(const Bench *bench, const Space *space, Team *team);

/* The greatest difference between entries, each over the roots of its two diagonal entries. */
double scaled_difference(Matrix a, Matrix b);

#endif
