#include "pool/child.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "pool/inspection.h"
#include "pool/watchdog.h"
#include "support/heap.h"
#include "support/processors.h"

/* The next task wants much the same memory. */
enum { HEAP_MEGABYTES = 192, WARM_MEGABYTES = 28 };

typedef struct Workplace {
    int output;
    Job *job;
    CasimirStudy *study; /* NULL if the job could not be read, for the reason in job_error */
    CasimirError job_error;
} Workplace;

static bool input_is_waiting(void) {
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
}

/* While the parent is still reading the job, faults in what a small task will use. */
static void warm_heap(void) {
    volatile char *block = malloc((size_t)WARM_MEGABYTES << 20);
    for (size_t i = 0; block && i < WARM_MEGABYTES && !input_is_waiting(); i++)
        block[i << 20] = 0;
    free((void *)block);
}

static bool receive(Frame *frame) {
    FrameReader reader = {0};
    FrameProgress progress = FRAME_PARTIAL;
    while (progress == FRAME_PARTIAL) {
        CasimirBytes space = frame_space(&reader);
        ssize_t count = TEMP_FAILURE_RETRY(read(STDIN_FILENO, space.data, space.size));
        progress = count > 0 ? frame_advance(&reader, (size_t)count, frame) : FRAME_BROKEN;
    }
    free(reader.body);
    return progress == FRAME_COMPLETE;
}

/* Frees the frame. */
static CasimirStatus transmit(int output, Text *frame, CasimirError *error) {
    CasimirStatus status = frame->failed ? fail_no_memory(error) : CASIMIR_OK;
    if (!status && !watchdog_write(output, frame))
        status = casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker cannot reply: %s.",
                              strerror(errno));
    free(frame->data);
    return status;
}

static void forget(Workplace *place) {
    job_destroy(place->job);
    place->job = NULL;
    place->study = NULL;
    casimir_fail(&place->job_error, CASIMIR_SYSTEM, NULL, "The worker has no job.");
    heap_renew(HEAP_MEGABYTES);
}

/* The core asks between the steps of a task, during which the parent sends nothing but threads. */
static int recount_threads(void *order) {
    watchdog_begin_step(((const TaskOrder *)order)->step_seconds);
    int threads = 0;
    Frame frame;
    while (input_is_waiting() && receive(&frame)) {
        protocol_read_threads(frame.body, &threads);
        free(frame.body.data);
    }
    return threads;
}

static CasimirStatus compute(Workplace *place, CasimirBytes body, CasimirError *error) {
    TaskOrder order;
    if (!protocol_read_task(body, &order))
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker was sent a malformed task.");
    processor_release();
    watchdog_set_interval(order.progress_seconds);
    watchdog_begin_step(order.step_seconds);
    CasimirOutcome *outcome = NULL;
    CasimirError failure = place->job_error;
    Text reply = {0};
    if (place->study &&
        !casimir_study_compute(place->study, order.request, order.start,
                               (CasimirThreads){order.threads, recount_threads, &order}, &outcome,
                               &failure))
        protocol_write_outcome(&reply, outcome);
    else
        protocol_write_failure(&reply, &failure);
    casimir_outcome_destroy(outcome);
    watchdog_begin_step(INFINITY);
    return transmit(place->output, &reply, error);
}

static CasimirStatus inspect(int output, CasimirBytes body, CasimirError *error) {
    Inspection inspection;
    Job *job = NULL;
    CasimirBytes document = {0};
    CasimirError failure;
    Text reply = {0};
    if (protocol_read_inspection(body, &inspection, &job, &failure) ||
        inspection_perform(job, inspection, &document, &failure))
        protocol_write_failure(&reply, &failure);
    else
        protocol_write_document(&reply, document);
    free(document.data);
    job_destroy(job);
    return transmit(output, &reply, error);
}

static CasimirStatus take_job(Workplace *place, CasimirBytes body, CasimirError *error) {
    if (!protocol_read_job(body, &place->job, &place->job_error))
        job_study_for_tasks(place->job, &place->study, &place->job_error);
    Text ready = {0};
    protocol_write_empty(&ready, FRAME_READY);
    return transmit(place->output, &ready, error);
}

static CasimirStatus obey(Workplace *place, const Frame *frame, CasimirError *error) {
    if (frame->type == FRAME_TASK)
        return compute(place, frame->body, error);
    if (frame->type == FRAME_INSPECT)
        return inspect(place->output, frame->body, error);
    if (frame->type == FRAME_THREADS)
        return CASIMIR_OK; /* too late for its task */
    if (place->job)
        forget(place);
    return frame->type == FRAME_JOB ? take_job(place, frame->body, error) : CASIMIR_OK;
}

CasimirStatus child_work(CasimirError *error) {
    prctl(PR_SET_NAME, "casimir");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGINT, SIG_IGN); /* a terminal sends it to the parent too, which then ends this */
    /* OpenBLAS prints complaints on standard output, so frames leave by another descriptor. */
    Workplace place = {.output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)};
    if (place.output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "The worker has too few file descriptors.");
    forget(&place);
    Text hello = {0};
    protocol_write_hello(&hello);
    CasimirStatus status = transmit(place.output, &hello, error);
    if (!status && !watchdog_start(place.output))
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker cannot start a thread.");
    warm_heap();
    for (Frame frame; !status && receive(&frame); free(frame.body.data))
        status = obey(&place, &frame, error);
    job_destroy(place.job);
    return status;
}
