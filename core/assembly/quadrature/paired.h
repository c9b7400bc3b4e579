/* Rules for the double integral over two faces that do not meet, however close they come. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_PAIRED_H
#define CASIMIR_ASSEMBLY_QUADRATURE_PAIRED_H

#include "assembly/backend/pair_loops.h"
#include "assembly/quadrature/face.h"
#include "assembly/quadrature/line.h"

enum { PAIRED_BATCH = 512, PAIRED_ROOM = PAIRED_BATCH + MAX_GRADED_POINTS + MOST_LANES };

/* Gathers pairs of places, and hands them on in batches. */
typedef struct Pairing {
    PairedRule rule; /* the caller sets its Duffy maps */
    const Backend *backend;
    void (*consume)(void *context, const PairedRule *rule);
    void *context;
    double numbers[7][PAIRED_ROOM];
} Pairing;

void pairing_begin(Pairing *pairing, const Backend *backend,
                   void (*consume)(void *context, const PairedRule *rule), void *context);

/* The fan's one place is of the given side. */
void pairing_add(Pairing *pairing, int side, const Fan *fan);

/* Hands on what is left. */
void pairing_flush(Pairing *pairing);

/* False if the faces are too close for a product of two rules. bend is the greater of the two
 * elements'. */
bool faces_choose_rules(const Integrator *integrator, const Face faces[2], double bend,
                        const ReferencePoints *rules[2]);

/* Adds that product, or else a graded rule. Weights are in barycentric measure. */
void pairing_add_faces(Pairing *pairing, const Integrator *integrator, const Face faces[2],
                       double bend);

#endif
