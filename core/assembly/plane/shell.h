/* The rule in q, as rings that are gathered into shells. The higher a shell's wavenumbers, the
 * lower the elements that its waves reach, and the fewer the waves that those can tell apart. */
#ifndef CASIMIR_ASSEMBLY_PLANE_SHELL_H
#define CASIMIR_ASSEMBLY_PLANE_SHELL_H

#include "assembly/plane/plane_job.h"

/* Waves go in batches of this many. */
enum { WAVE_BATCH = 32 };

/* The part of one side that a shell reaches. */
typedef struct Reached {
    size_t dof_count;
    uint32_t *dofs;  /* ascending */
    uint32_t *slots; /* for each of the space's dofs, its place in that list */
} Reached;

/* The waves of half of each ring; the other half are their conjugates. */
typedef struct Shell {
    Reached reached[2];
    size_t batch_count;
    /* A row for each wave, with weights of 0 in the padding. The columns are qx, qy, w and the
     * ceiling, and then each polarization's weight times its reflection. */
    Matrix waves;
} Shell;

enum { SHELL_CEILING = 3, SHELL_WEIGHTS };

typedef struct Shells {
    Shell *items;
    size_t count, capacity;
} Shells;

/* False if memory ran out; destroy them either way. */
bool shells_make(const PlaneJob *job, Shells *shells);
void shells_destroy(Shells *shells);

/* A batch is negligible between two points whose heights add up to this. */
static inline double shell_ceiling(const Shell *shell, size_t batch) {
    return *matrix_at(shell->waves, batch * WAVE_BATCH, SHELL_CEILING);
}

static inline Waves shell_batch(const Shell *shell, size_t batch) {
    size_t first = batch * WAVE_BATCH;
    return (Waves){matrix_at(shell->waves, first, 0), matrix_at(shell->waves, first, 1),
                   matrix_at(shell->waves, first, 2), WAVE_BATCH};
}

#endif
