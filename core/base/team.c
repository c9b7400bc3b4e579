#include "base/team.h"

#include <cblas.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>

#include "base/pipeline.h"

/* Unoptimised and sanitized kernels keep large frames, and some C libraries start small stacks. */
enum { STACK_BYTES = 8 << 20 };

/* Asking for more threads may cost a system call, and many indices take far less. */
static const double RECOUNT_SECONDS = 1e-3;

typedef struct Loop {
    void (*body)(void *context, size_t index, int thread);
    void *context;
    size_t count;
    atomic_size_t next;
} Loop;

struct Team {
    CasimirThreads offer;
    double recounted_at;
    Loop *_Atomic loop; /* NULL between loops */
    Pipeline posted;    /* loops, and at last the dismissal */
    atomic_bool dismissed;
    /* A loop waits for the helpers that have entered it, not for those still asleep. */
    atomic_size_t entered;
    Pipeline left;
    cpu_set_t allowed; /* the caller's processors */
    atomic_int numbered;
    int helper_count;
    pthread_t helpers[MAX_TEAM_SIZE - 1];
};

static void take_indices(Loop *loop, int thread) {
    for (size_t index; (index = loop->next++) < loop->count;)
        loop->body(loop->context, index, thread);
}

static void *help(void *argument) {
    Team *team = argument;
    int thread = ++team->numbered;
    sched_setaffinity(0, sizeof team->allowed, &team->allowed);
    for (size_t seen = team->posted.finished; !team->dismissed; seen = team->posted.finished) {
        team->entered++;
        Loop *loop = team->loop;
        if (loop)
            take_indices(loop, thread);
        pipeline_advance(&team->left);
        pipeline_await(&team->posted, seen);
    }
    return NULL;
}

/* Linux may leave a new thread behind its busy creator for as long as a small task takes. So
 * helpers start on the other processors, and are then free to move. */
static void start_elsewhere(pthread_attr_t *attributes, cpu_set_t others) {
    int own = sched_getcpu();
    if (own < 0 || CPU_COUNT(&others) < 2)
        return;
    CPU_CLR(own, &others);
    pthread_attr_setaffinity_np(attributes, sizeof others, &others);
}

int team_size_limit(void) {
    return openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : MAX_TEAM_SIZE;
}

static void grow_to(Team *team, int size) {
    pthread_attr_t attributes;
    if (size <= team_size(team) || pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    start_elsewhere(&attributes, team->allowed);
    while (team_size(team) < size && team_size(team) < team_size_limit() &&
           pthread_create(&team->helpers[team->helper_count], &attributes, help, team) == 0)
        team->helper_count++;
    pthread_attr_destroy(&attributes);
}

Team *team_create(CasimirThreads threads) {
    Team *team = malloc(sizeof *team);
    if (!team)
        return NULL;
    *team = (Team){.offer = threads, .posted = PIPELINE_START, .left = PIPELINE_START};
    sched_getaffinity(0, sizeof team->allowed, &team->allowed);
    grow_to(team, threads.count);
    return team;
}

void team_destroy(Team *team) {
    if (!team)
        return;
    team->dismissed = true;
    pipeline_advance(&team->posted);
    while (team->helper_count)
        pthread_join(team->helpers[--team->helper_count], NULL);
    free(team);
}

static void recruit(Team *team) {
    struct timespec clock;
    if (!team->offer.recount || clock_gettime(CLOCK_MONOTONIC, &clock) != 0)
        return;
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (now - team->recounted_at < RECOUNT_SECONDS)
        return;
    team->recounted_at = now;
    grow_to(team, team->offer.recount(team->offer.context));
}

int team_size(const Team *team) {
    return team ? team->helper_count + 1 : 1;
}

void team_run(Team *team, size_t count, void (*body)(void *context, size_t index, int thread),
              void *context) {
    Loop loop = {body, context, count, 0};
    if (!team || count < 2) {
        take_indices(&loop, 0);
        return;
    }
    team->loop = &loop;
    pipeline_advance(&team->posted);
    for (size_t index; (index = loop.next++) < count;) {
        recruit(team);
        body(context, index, 0);
    }
    team->loop = NULL;
    for (size_t left; left = team->left.finished, left != team->entered;)
        pipeline_await(&team->left, left);
}
