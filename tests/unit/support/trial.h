/* Small studies, set up in a few lines. */
#ifndef CASIMIR_TESTS_TRIAL_H
#define CASIMIR_TESTS_TRIAL_H

#include "casimir/casimir.h"

enum { TRIAL_BODIES = 8 };

typedef struct Trial {
    CasimirBody bodies[TRIAL_BODIES];
    size_t body_count;
    CasimirSweep sweep; /* none if its count is 0 */
    CasimirSettings settings;
    const CasimirMaterial *medium;
} Trial;

CasimirShapeSpec sphere_of(double radius);
CasimirShapeSpec box_of(double x, double y, double z);
CasimirShapeSpec sheet_of(double x, double y);

/* The first at the origin, and the second this far along x, under the discretization "elements". */
Trial trial_of(CasimirShapeSpec first, CasimirShapeSpec second, double x, double tolerance);

/* The second lies this high above the first, and the tolerance is 1e-3. */
Trial trial_stacked(CasimirShapeSpec first, CasimirShapeSpec second, double height);
void trial_add(Trial *trial, CasimirShapeSpec shape, double x, double y, double z);

/* Flat linear triangles of this size. */
void trial_use_uniform(Trial *trial, double size);
void trial_use_wavenumbers(Trial *trial, const double *wavenumbers, size_t count);

/* These fail the test if the study does. */
CasimirScene *trial_scene(const Trial *trial);
CasimirResult *trial_run(const Trial *trial);
struct Backend;
CasimirResult *trial_run_with(const struct Backend *backend, const Trial *trial);

/* On one thread. Of its warnings only the count may be used. */
CasimirEstimate trial_estimate(const Trial *trial);

/* The first point's energy, or its first listed value. */
double trial_value(const Trial *trial);

/* The study is refused with this status and pointer, in a message that has these words. */
void trial_check_refused(const Trial *trial, CasimirStatus status, const char *pointer,
                         const char *words);

/* Of the first task and of the last that are planned for an empty store. */
typedef struct TaskIds {
    CasimirKey first, last;
} TaskIds;

TaskIds trial_task_ids(const Trial *trial);

#endif
