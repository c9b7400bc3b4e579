#include "http/turns.h"

#include <time.h>

#include "http/connection.h"
#include "support/clock.h"

/* Up to these, a request takes a fraction of a second and a few megabytes. */
enum { SMALL_BYTES = 512 << 10, SMALL_PAIR_PLACEMENTS = 500 };

enum { WAIT_NANOSECONDS = 100000000, NANOSECONDS = 1000000000 };

/* Some clients close their end as soon as they have sent, and still read the reply. */
static const double GRACE_SECONDS = 1;

static bool has_client_left(void *context) {
    const Request *request = context;
    return clock_steady() - request->handled_at > GRACE_SECONDS && connection_is_abandoned(request);
}

static CasimirStatus fail_for_leaving(CasimirError *error) {
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "The client closed its end of the connection, so the work was stopped.");
}

static CasimirStatus take_turn(Request *request, CasimirError *error) {
    while (!request->has_turn) {
        if (has_client_left(request))
            return fail_for_leaving(error);
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        long later = deadline.tv_nsec + WAIT_NANOSECONDS;
        deadline = (struct timespec){deadline.tv_sec + later / NANOSECONDS, later % NANOSECONDS};
        request->has_turn = sem_timedwait(&request->http->heavy_turns, &deadline) == 0;
    }
    return CASIMIR_OK;
}

CasimirStatus turn_charge(Request *request, size_t bytes, CasimirError *error) {
    request->charged_bytes += bytes;
    return request->charged_bytes > SMALL_BYTES ? take_turn(request, error) : CASIMIR_OK;
}

void turn_end(Request *request) {
    if (request->has_turn)
        sem_post(&request->http->heavy_turns);
    request->has_turn = false;
}

static CasimirStatus load_charged_mesh(void *context, JobMeshKind kind, const char *id,
                                       CasimirBytes *content, CasimirError *error) {
    Request *request = context;
    Store *store = request->http->settings.store;
    if (turn_charge(request, store_mesh_bytes(store, id), error))
        return error->status;
    return store_environment(store, 0).load_mesh(store, kind, id, content, error);
}

JobEnvironment request_environment(Request *request) {
    return (JobEnvironment){.context = request,
                            .load_mesh = load_charged_mesh,
                            .memory_bytes = request->http->settings.memory_bytes};
}

Job *request_parse_job(Request *request) {
    JobEnvironment environment = request_environment(request);
    CasimirBytes body = request_body(request);
    Job *job = NULL;
    CasimirError error;
    if (!turn_charge(request, body.size, &error) &&
        !job_parse(body.data, body.size, &environment, &job, &error))
        return job;
    reply_error(request, &error);
    return NULL;
}

/* A scene has the distance of each pair of bodies at each point. */
static bool is_small(const Request *request, const Job *job) {
    size_t bodies = job->scene_spec.body_count;
    return !request->has_turn &&
           job->point_count * bodies * (bodies - 1) / 2 <= SMALL_PAIR_PLACEMENTS;
}

bool request_inspect(Request *request, Job *job, Inspection inspection, bool will_be_computed,
                     CasimirBytes *document) {
    CasimirError error;
    bool small = is_small(request, job);
    CasimirStatus status = small ? CASIMIR_OK : take_turn(request, &error);
    if (!status && small && will_be_computed)
        status = inspection_perform(job, inspection, document, &error);
    else if (!status)
        status = inspection_delegate(job, request->http->settings.memory_bytes, inspection,
                                     (Patience){has_client_left, request}, document, &error);
    if (status == CASIMIR_NO_MEMORY && has_client_left(request))
        fail_for_leaving(&error);
    if (status)
        reply_error(request, &error);
    return !status;
}
