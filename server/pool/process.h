/* A child process that exchanges frames over its standard input and output, on a libuv loop. */
#ifndef CASIMIR_POOL_PROCESS_H
#define CASIMIR_POOL_PROCESS_H

#include <uv.h>

#include "pool/launch.h"
#include "pool/protocol.h"

typedef struct Process Process;

/* Both come from the loop, never from within a call below. After `exited`, the process is gone. */
typedef struct ProcessEvents {
    void *context;
    void (*received)(void *context, Frame frame);
    void (*exited)(void *context, const char *reason);
} ProcessEvents;

typedef enum ProcessKind {
    PROCESS_LOCAL,
    PROCESS_FORKED, /* skips the loading of libraries; only while the caller has one thread */
    PROCESS_SRUN    /* what it prints is logged, and it is asked to end, so it can tell Slurm */
} ProcessKind;

CasimirStatus process_start(uv_loop_t *loop, const Launch *launch, ProcessKind kind,
                            ProcessEvents events, Process **started, CasimirError *error);
int process_id(const Process *process);
/* Of its output so far, with the reports of progress, which are not passed on. */
size_t process_bytes_received(const Process *process);

/* Takes the frame. If it cannot be sent, the process is ended. */
void process_send(Process *process, Text *frame);

/* Ends it at once. No more frames are received, and `exited` reports this reason. */
void process_kill(Process *process, const char *reason);

/* Lets an idle one end by itself, so that Slurm records a success. */
void process_dismiss(Process *process);

#endif
