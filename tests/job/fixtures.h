/* Jobs for tests. Their text has ` for each double quote, to be legible in C. */
#ifndef CASIMIR_TESTS_JOB_FIXTURES_H
#define CASIMIR_TESTS_JOB_FIXTURES_H

#include "job/job.h"
#include "support/check.h"

#define SPHERE "{`type`:`sphere`,`radius`:1}"
#define BODIES(shape)                                                                              \
    "`bodies`:[{`name`:`a`,`shape`:" SPHERE "},{`name`:`b`,`position`:[3,0,0],`shape`:" shape "}]"
#define WITH_SHAPE(shape) "{" BODIES(shape) "}"
#define WITH(fields) "{" BODIES(SPHERE) "," fields "}"
#define SHIFT(values) "{`type`:`shift`,`body`:`b`,`direction`:[1,0,0],`values`:" values "}"
#define IN_PLANE(fields)                                                                           \
    "{`dimension`:2,`bodies`:[{`shape`:{`type`:`circle`,`radius`:1}},{`position`:[3,0],"           \
    "`shape`:{`type`:`circle`,`radius`:1}}]," fields "}"

/* With a NULL environment, there are no meshes and 1e9 bytes of memory. */
CasimirStatus try_job(const char *text, const JobEnvironment *environment, Job **job,
                      CasimirError *error);
Job *good_job(const char *text);

typedef struct Refusal {
    const char *text, *pointer, *words; /* words are in the message */
} Refusal;

/* Each job fails with that status, in the parser or else in the core. */
void assert_refusals(const Refusal *refusals, size_t count, CasimirStatus status);
#define assert_all_refused(refusals, status)                                                       \
    assert_refusals(refusals, sizeof(refusals) / sizeof(Refusal), status)

void assert_holds(const char *text, const char *words);

#endif
