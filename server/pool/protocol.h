/* What a worker and its parent say to each other.
 *
 * A frame's body is a sequence of fields, each a 64-bit length and that many bytes. It ends in a
 * newline, because srun forwards output by lines.
 *
 *   worker: HELLO once; then READY for each JOB, an OUTCOME or a FAILURE for each TASK, and a
 *           DOCUMENT or a FAILURE for each INSPECT; meanwhile PROGRESS, as long as it is at work
 *   parent: JOB, which holds for the TASKs after it, or FORGET to free that job's memory;
 *           THREADS, to give the task in progress more; INSPECT, with a job of its own
 *
 * Writers start from an empty Text and leave it `failed` without memory. Readers lend the frame's
 * bytes, and return false for a malformed frame. */
#ifndef CASIMIR_POOL_PROTOCOL_H
#define CASIMIR_POOL_PROTOCOL_H

#include "casimir/task.h"
#include "job/job.h"
#include "job/text.h"
#include "pool/frame.h"

enum { IDENTITY_SIZE = 64 };

/* The program's version and the protocol's. A worker's must equal its parent's. */
void protocol_identity(char identity[IDENTITY_SIZE]);

void protocol_write_hello(Text *frame);
bool protocol_read_hello(CasimirBytes body, char identity[IDENTITY_SIZE]);

void protocol_write_job(Text *frame, const Job *job, double memory_bytes);
CasimirStatus protocol_read_job(CasimirBytes body, Job **job, CasimirError *error);

/* FORGET, PROGRESS or READY, which have no fields. */
void protocol_write_empty(Text *frame, FrameType type);

typedef struct TaskOrder {
    CasimirBytes request, start;
    int threads;
    double progress_seconds; /* between the worker's reports */
    double step_seconds;     /* of processor time, past which one step is no progress */
} TaskOrder;

void protocol_write_task(Text *frame, TaskOrder order);
bool protocol_read_task(CasimirBytes body, TaskOrder *order);

void protocol_write_threads(Text *frame, int threads);
bool protocol_read_threads(CasimirBytes body, int *threads);

void protocol_write_outcome(Text *frame, const CasimirOutcome *outcome);
/* The caller frees outcome->values, but not their bytes. */
bool protocol_read_outcome(CasimirBytes body, CasimirOutcome *outcome);

typedef struct Inspection {
    enum { INSPECT_COST, INSPECT_GEOMETRY, INSPECT_MESH } kind;
    int threads;  /* of the estimate */
    size_t point; /* of the geometry */
    int level;    /* of the mesh; -1 for the finest that is predicted */
} Inspection;

void protocol_write_inspection(Text *frame, Inspection inspection, const Job *job,
                               double memory_bytes);
CasimirStatus protocol_read_inspection(CasimirBytes body, Inspection *inspection, Job **job,
                                       CasimirError *error);

void protocol_write_document(Text *frame, CasimirBytes document);
bool protocol_read_document(CasimirBytes body, CasimirBytes *document);

void protocol_write_failure(Text *frame, const CasimirError *error);
bool protocol_read_failure(CasimirBytes body, CasimirError *error);

#endif
