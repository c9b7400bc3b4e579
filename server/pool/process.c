#include "pool/process.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "support/log.h"

enum { GRACE_MILLISECONDS = 2000, REASON_SIZE = 400 };

struct Process {
    uv_process_t child;
    uv_pipe_t input, output, errors;
    uv_timer_t grace;
    int open_handles;
    bool remote, ending, terminated;
    ProcessEvents events;
    FrameReader reader;
    char reason[REASON_SIZE];       /* why it is being ended */
    char printed[REASON_SIZE - 60]; /* the last of what srun printed, on one line */
};

typedef struct Writing {
    uv_write_t request;
    char *data;
} Writing;

static void on_closed(uv_handle_t *handle) {
    Process *process = handle->data;
    if (--process->open_handles == 0) {
        free(process->reader.body);
        free(process);
    }
}

static void close_handle(void *handle) {
    if (!uv_is_closing(handle))
        uv_close(handle, on_closed);
}

static void close_all(Process *process) {
    close_handle(&process->child);
    close_handle(&process->input);
    close_handle(&process->output);
    close_handle(&process->errors);
    close_handle(&process->grace);
}

static void on_child_exit(uv_process_t *child, int64_t status, int signal) {
    Process *process = child->data;
    if (!process->ending && signal)
        snprintf(process->reason, REASON_SIZE, "it was ended by signal %d (%s%s)", signal,
                 strsignal(signal), signal == SIGKILL ? ", perhaps for lack of memory" : "");
    else if (!process->ending)
        snprintf(process->reason, REASON_SIZE, "it exited with status %d%s%s", (int)status,
                 *process->printed ? ": " : "", process->printed);
    process->ending = true;
    close_all(process);
    process->events.exited(process->events.context, process->reason);
}

static void escalate(uv_timer_t *grace) {
    Process *process = grace->data;
    uv_process_kill(&process->child, process->remote && !process->terminated ? SIGTERM : SIGKILL);
    process->terminated = true;
}

static void end(Process *process, const char *reason, bool at_once) {
    if (process->ending)
        return;
    process->ending = true;
    snprintf(process->reason, REASON_SIZE, "%s", reason);
    close_handle(&process->input);
    close_handle(&process->output);
    uv_timer_start(&process->grace, escalate, GRACE_MILLISECONDS, GRACE_MILLISECONDS);
    if (at_once)
        escalate(&process->grace);
}

void process_kill(Process *process, const char *reason) {
    end(process, reason, true);
}

void process_dismiss(Process *process) {
    end(process, "it had nothing to do", !process->remote);
}

static void offer_frame_space(uv_handle_t *output, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    CasimirBytes space = frame_space(&((Process *)output->data)->reader);
    *buffer = (uv_buf_t){.base = space.data, .len = space.size};
}

/* The end of the stream is left to on_child_exit, which knows the reason. */
static void on_output(uv_stream_t *output, ssize_t count, const uv_buf_t *buffer) {
    (void)buffer;
    Process *process = output->data;
    Frame frame;
    if (count < 0)
        uv_read_stop(output);
    FrameProgress progress =
        count > 0 ? frame_advance(&process->reader, (size_t)count, &frame) : FRAME_PARTIAL;
    if (progress == FRAME_COMPLETE)
        process->events.received(process->events.context, frame);
    else if (progress == FRAME_BROKEN)
        process_kill(process, "it printed something that is not casimir's protocol");
}

/* Keeps the later half of what came before, since the last words say the most. */
static void offer_line_space(uv_handle_t *errors, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    Process *process = errors->data;
    size_t length = strlen(process->printed), kept = sizeof process->printed / 2;
    if (length > kept) {
        memmove(process->printed, process->printed + length - kept, kept + 1);
        length = kept;
    }
    *buffer =
        (uv_buf_t){.base = process->printed + length, .len = sizeof process->printed - length - 1};
}

static void on_errors(uv_stream_t *errors, ssize_t count, const uv_buf_t *buffer) {
    if (count < 0)
        uv_read_stop(errors);
    if (count <= 0)
        return;
    buffer->base[count] = '\0';
    for (ssize_t i = 0; i < count; i++)
        if (buffer->base[i] < ' ' || buffer->base[i] > '~')
            buffer->base[i] = ' ';
    log_event("text", buffer->base, "srun pid=%d", process_id(errors->data));
}

static void open_pipe(Process *process, uv_loop_t *loop, uv_pipe_t *pipe) {
    uv_pipe_init(loop, pipe, 0);
    pipe->data = process;
    process->open_handles++;
}

CasimirStatus process_start(uv_loop_t *loop, const Launch *launch, bool remote,
                            ProcessEvents events, Process **started, CasimirError *error) {
    Process *process = calloc(1, sizeof *process);
    if (!process)
        return fail_no_memory(error);
    *process = (Process){.open_handles = 2, .remote = remote, .events = events};
    open_pipe(process, loop, &process->input);
    open_pipe(process, loop, &process->output);
    open_pipe(process, loop, &process->errors);
    uv_timer_init(loop, &process->grace);
    process->grace.data = process->child.data = process;
    uv_stdio_container_t streams[] = {
        {UV_CREATE_PIPE | UV_READABLE_PIPE, {.stream = (uv_stream_t *)&process->input}},
        {UV_CREATE_PIPE | UV_WRITABLE_PIPE, {.stream = (uv_stream_t *)&process->output}},
        {UV_CREATE_PIPE | UV_WRITABLE_PIPE, {.stream = (uv_stream_t *)&process->errors}}};
    if (!remote)
        streams[STDERR_FILENO] = (uv_stdio_container_t){UV_INHERIT_FD, {.fd = STDERR_FILENO}};
    /* Apart from the terminal, srun does not take a Ctrl-C as a request for its status. */
    uv_process_options_t options = {.exit_cb = on_child_exit,
                                    .file = launch->file,
                                    .args = launch->arguments,
                                    .env = launch->environment,
                                    .flags = remote ? UV_PROCESS_DETACHED : 0,
                                    .stdio_count = 3,
                                    .stdio = streams};
    int code = uv_spawn(loop, &process->child, &options);
    if (code) {
        close_all(process);
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "%s", uv_strerror(code));
    }
    uv_read_start((uv_stream_t *)&process->output, offer_frame_space, on_output);
    if (remote)
        uv_read_start((uv_stream_t *)&process->errors, offer_line_space, on_errors);
    *started = process;
    return CASIMIR_OK;
}

int process_id(const Process *process) {
    return process->child.pid;
}

/* A write fails only once the child is gone, which on_child_exit reports. */
static void on_written(uv_write_t *request, int status) {
    (void)status;
    Writing *writing = request->data;
    free(writing->data);
    free(writing);
}

void process_send(Process *process, Text *frame) {
    Writing *writing = frame->failed || process->ending ? NULL : malloc(sizeof *writing);
    if (writing) {
        *writing = (Writing){.request.data = writing, .data = frame->data};
        int code = uv_write(&writing->request, (uv_stream_t *)&process->input,
                            &(uv_buf_t){.base = frame->data, .len = frame->size}, 1, on_written);
        if (code) {
            on_written(&writing->request, code);
            process_kill(process, uv_strerror(code));
        }
    } else {
        free(frame->data);
        process_kill(process, "there was no memory for a message to it");
    }
    *frame = (Text){0};
}
