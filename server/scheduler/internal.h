/* The scheduler's state. It belongs to the loop, but for the fields that a work item is using.
 * Every event changes it a little and then calls scheduler_advance, which decides what happens
 * next. */
#ifndef CASIMIR_SCHEDULER_INTERNAL_H
#define CASIMIR_SCHEDULER_INTERNAL_H

#include "scheduler/scheduler.h"
#include "scheduler/work_queue.h"

/* How often one task may cost a worker before its job fails. */
enum { MAX_ATTEMPTS = 3 };

/* Between attempts to write what the disk has refused. */
static const double DISK_PAUSE_SECONDS = 1;

/* What a job remembers of a task. */
typedef struct TaskNote {
    CasimirKey id;
    uint64_t saved_as; /* the scheduler's count of saves when this one was stored; 0 before */
    bool own;          /* this job computed it */
    int losses;        /* of workers */
    double lost_at;    /* when the last of those counted */
    int repeats;       /* because its stored values were gone */
} TaskNote;

typedef struct Planning {
    WorkItem item;
    bool under_way;
    uint64_t saves; /* as it began */
    double began_at, seconds;
    double cores; /* the entry's, as it began */
    bool renders;
    double machine_pace; /* 1 if the plan is too short to repay measuring it */
    CasimirPlan *plan;
    CasimirBytes result;
    CasimirError error;
} Planning;

/* An unfinished job. */
typedef struct Entry {
    StatusRow row;
    Scheduler *scheduler;
    struct Entry *next;
    uint64_t serial;
    double created_at, began_at;
    int rank;  /* lower goes first */
    int holds; /* running tasks and work items that refer to it */

    Job *job; /* NULL while unloaded; the planning thread's while a plan is under way */
    Planning planning;
    CasimirPlan *plan;
    bool *stored; /* for each task of the plan */
    size_t first_unstored, stored_count;
    double stored_seconds; /* predicted for those */
    bool stale, started;
    bool in_window;   /* near enough to the front to be planned and dispatched */
    bool was_planned; /* in this process */
    void *notes;      /* a tree of TaskNote */
    Progress progress;
    size_t result_nodes; /* on which the row's result rests */

    _Atomic double used_seconds; /* of cores, for the tasks it computed */
    double predicted_seconds;    /* for the same */
    double foreseen_seconds;     /* predicted for all its work, by the latest plan */
    double first_pace;           /* that is assumed before its tasks show their own */
    double cores;                /* the most that the pool had meanwhile */
    atomic_size_t computed, reused, matvecs, retried;

    enum { ENTRY_LIVE, ENTRY_ENDING, ENTRY_RECORDING, ENTRY_GONE } state;
    bool had_last_plan;
    JobEnding ending; /* its result is the row's */
    WorkItem starting, recording;
    CasimirError record_error;
    double record_at;
} Entry;

/* A task between its dispatch and the storing of its outcome. */
typedef struct RunningTask {
    struct RunningTask *next;
    Entry *entry;
    Worker *worker; /* NULL once it has replied, or is lost or abandoned */
    CasimirTask planned;
    int threads;
    double launched_at;
    double lent_seconds; /* that its later threads would have had, if there from the launch */
    enum { TASK_LOADING, TASK_COMPUTING, TASK_SAVING, TASK_AWAITING_DISK } state;
    double save_at; /* the next attempt, while awaiting the disk */
    WorkItem item;
    Text order;
    CasimirKey start;
    Frame reply;
    CasimirOutcome outcome;
    CasimirError error;
} RunningTask;

struct Scheduler {
    SchedulerSettings settings;
    Store *store;
    StatusTable statuses;
    Pool *pool;
    WorkQueue planners, storage;
    uv_async_t wake;
    uv_timer_t tick;
    pthread_mutex_t inbox_mutex; /* guards inbox, serials and changes to stopping */
    Entry *inbox;                /* newest first */
    uint64_t serials;
    bool stopping;
    bool paused;    /* an outcome awaits the disk, so no task is started */
    Entry *entries; /* by rank, then by arrival */
    RunningTask *running;
    uint64_t saves;
    Totals totals;
};

/* scheduler.c */
void scheduler_advance(Scheduler *scheduler);
void scheduler_rerank(Scheduler *scheduler, Entry *entry);

/* entry.c */
/* NULL without memory. */
TaskNote *entry_note(Entry *entry, const CasimirKey *id);
TaskNote *entry_find_note(const Entry *entry, const CasimirKey *id);
void entry_mark_stored(Entry *entry, size_t task);
void entry_start(Entry *entry);
/* Of the pool's cores, the entry can count on that share. */
void entry_post_progress(Entry *entry, double cores, double share);
void entry_drop_plan(Entry *entry);
/* error is NULL unless the status is JOB_FAILED. Only the first ending counts. */
void entry_end(Entry *entry, JobStatus status, const CasimirError *error);
/* Takes an ended entry a step toward ENTRY_GONE. */
void entry_settle(Entry *entry);
void entry_destroy(Entry *entry);

/* planning.c */
/* A plan has been under way for so long that other jobs should not wait for it. */
bool planning_is_slow(const Entry *entry);
void planning_start(Entry *entry);
void planning_start_if_due(Entry *entry);

/* dispatch.c */
void dispatch_tasks(Scheduler *scheduler);

/* running_task.c */
/* False if there is no worker for it. */
bool running_task_launch(Entry *entry, const CasimirTask *planned, int threads,
                         double memory_bytes);
/* For a running task whose worker is computing. */
void running_task_add_threads(RunningTask *task, int added);
void running_tasks_abandon(Entry *entry);
/* Tries again to save what awaits the disk, and says whether anything still does. */
bool running_tasks_retry_saving(Scheduler *scheduler);
void running_task_replied(void *holder, Frame frame);
void running_task_lost(void *holder, const WorkerLoss *loss);
/* Of all its threads together, so far. */
double running_task_core_seconds(const RunningTask *task);
/* The predicted time until its worker replies; negative once that has passed. */
double running_task_seconds_left(const RunningTask *task);

/* Real time for each predicted second. */
double entry_pace(const Entry *entry);

#endif
