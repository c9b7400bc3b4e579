#include "pool/process.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "pool/child.h"
#include "support/failure.h"
#include "support/log.h"
#include "support/processors.h"

enum { GRACE_MILLISECONDS = 2000, REASON_SIZE = 400, LINE_SIZE = 200, MAX_TEXT_BYTES = 1 << 20 };

struct Process {
    union {
        uv_process_t spawned;
        uv_signal_t forked; /* watches SIGCHLD */
    } child;
    int pid;
    uv_pipe_t input, output, errors;
    uv_timer_t grace;
    int open_handles;
    bool remote, greeted, ending, terminated;
    size_t bytes_received;
    ProcessEvents events;
    FrameReader reader;
    char reason[REASON_SIZE];       /* why it is being ended */
    char printed[REASON_SIZE - 60]; /* the last of what srun printed, on one line */
    char line[LINE_SIZE];           /* of the text before the greeting */
    char complaint[LINE_SIZE];      /* being read from standard error */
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

/* Logs what srun or a prolog printed, and keeps the end of it, since the last words say the most.
 */
static void note_text(Process *process, char *text) {
    for (char *c = text; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = ' ';
    log_event("text", text, "%s pid=%d", process->remote ? "srun" : "worker", process->pid);
    size_t old = strlen(process->printed), room = sizeof process->printed - 1 - strlen(text);
    size_t kept = old < room ? old : room;
    memmove(process->printed, process->printed + old - kept, kept);
    memcpy(process->printed + kept, text, strlen(text) + 1);
}

static void end_line(Process *process) {
    if (*process->line)
        note_text(process, process->line);
    *process->line = '\0';
}

static void report_exit(Process *process, int status, int signal) {
    end_line(process);
    if (!process->ending && signal)
        snprintf(process->reason, REASON_SIZE, "it was ended by signal %d (%s%s)", signal,
                 strsignal(signal), signal == SIGKILL ? ", perhaps for lack of memory" : "");
    else if (!process->ending)
        snprintf(process->reason, REASON_SIZE, "it exited with status %d%s%s", status,
                 *process->printed ? ": " : "", process->printed);
    process->ending = true;
    close_all(process);
    process->events.exited(process->events.context, process->reason);
}

static void on_spawned_exit(uv_process_t *child, int64_t status, int signal) {
    report_exit(child->data, (int)status, signal);
}

static void on_any_exit(uv_signal_t *child, int signal) {
    (void)signal;
    Process *process = child->data;
    int status;
    if (waitpid(process->pid, &status, WNOHANG) == process->pid)
        report_exit(process, WEXITSTATUS(status), WIFSIGNALED(status) ? WTERMSIG(status) : 0);
}

static void escalate(uv_timer_t *grace) {
    Process *process = grace->data;
    bool asks = process->remote && !process->terminated;
    kill(process->pid, asks ? SIGTERM : SIGKILL);
    if (asks)
        kill(process->pid, SIGCONT);
    process->terminated = true;
}

static void end(Process *process, const char *reason, bool at_once) {
    if (process->ending)
        return;
    process->ending = true;
    snprintf(process->reason, REASON_SIZE, "%s", reason);
    /* The signal comes first, or the end of its input would wake a worker that never started. */
    if (at_once)
        escalate(&process->grace);
    close_handle(&process->input);
    close_handle(&process->output);
    uv_timer_start(&process->grace, escalate, GRACE_MILLISECONDS, GRACE_MILLISECONDS);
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

/* A cluster's prologs may print before the worker starts. Gives how many bytes are not such text.
 */
static size_t skip_text(Process *process, size_t count) {
    char text[sizeof(FrameHeader)];
    size_t skipped = frame_skip_text(&process->reader, &count, text);
    for (size_t i = 0; i < skipped; i++) {
        size_t length = strlen(process->line);
        process->line[length] = text[i];
        process->line[length + 1] = '\0';
        if (text[i] == '\n' || length + 2 == LINE_SIZE)
            end_line(process);
    }
    return count;
}

static void kill_for_noise(Process *process) {
    char text[sizeof(FrameHeader) + 1] = "", reason[REASON_SIZE];
    memcpy(text, &process->reader.header, sizeof(FrameHeader));
    note_text(process, text);
    snprintf(reason, sizeof reason, "it printed what is not casimir's protocol: %s",
             process->printed);
    process_kill(process, reason);
}

static void deliver(Process *process, Frame frame) {
    end_line(process);
    process->greeted = true;
    if (frame.type == FRAME_PROGRESS)
        free(frame.body.data);
    else
        process->events.received(process->events.context, frame);
}

/* The end of the stream is left to report_exit, which knows the reason. */
static void on_output(uv_stream_t *output, ssize_t count, const uv_buf_t *buffer) {
    (void)buffer;
    Process *process = output->data;
    if (count < 0)
        uv_read_stop(output);
    if (count <= 0)
        return;
    process->bytes_received += (size_t)count;
    size_t framed = process->greeted ? (size_t)count : skip_text(process, (size_t)count);
    Frame frame;
    FrameProgress progress = frame_advance(&process->reader, framed, &frame);
    if (progress == FRAME_COMPLETE)
        deliver(process, frame);
    else if (progress == FRAME_BROKEN ||
             (!process->greeted && process->bytes_received > MAX_TEXT_BYTES))
        kill_for_noise(process);
}

static void offer_text_space(uv_handle_t *errors, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    Process *process = errors->data;
    *buffer = (uv_buf_t){.base = process->complaint, .len = LINE_SIZE - 1};
}

static void on_errors(uv_stream_t *errors, ssize_t count, const uv_buf_t *buffer) {
    if (count < 0)
        uv_read_stop(errors);
    if (count <= 0)
        return;
    buffer->base[count] = '\0';
    note_text(errors->data, buffer->base);
}

static void open_pipe(Process *process, uv_loop_t *loop, uv_pipe_t *pipe) {
    uv_pipe_init(loop, pipe, 0);
    pipe->data = process;
    process->open_handles++;
}

/* These two give a libuv error code, and leave the child's handle to be closed in any case. */

static int spawn_child(Process *process, uv_loop_t *loop, const Launch *launch) {
    uv_stdio_container_t streams[] = {
        {UV_CREATE_PIPE | UV_READABLE_PIPE, {.stream = (uv_stream_t *)&process->input}},
        {UV_CREATE_PIPE | UV_WRITABLE_PIPE, {.stream = (uv_stream_t *)&process->output}},
        {UV_CREATE_PIPE | UV_WRITABLE_PIPE, {.stream = (uv_stream_t *)&process->errors}}};
    if (!process->remote)
        streams[STDERR_FILENO] = (uv_stdio_container_t){UV_INHERIT_FD, {.fd = STDERR_FILENO}};
    /* Apart from the terminal, srun does not take a Ctrl-C as a request for its status. */
    uv_process_options_t options = {.exit_cb = on_spawned_exit,
                                    .file = launch->file,
                                    .args = launch->arguments,
                                    .env = launch->environment,
                                    .flags = process->remote ? UV_PROCESS_DETACHED : 0,
                                    .stdio_count = 3,
                                    .stdio = streams};
    int code = uv_spawn(loop, &process->child.spawned, &options);
    process->pid = process->child.spawned.pid;
    return code;
}

static int fork_child(Process *process, uv_loop_t *loop) {
    uv_signal_init(loop, &process->child.forked);
    int input[2] = {-1, -1}, output[2] = {-1, -1};
    int code = uv_signal_start(&process->child.forked, on_any_exit, SIGCHLD);
    if (!code && (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, input) != 0 ||
                  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, output) != 0))
        code = uv_translate_sys_error(errno);
    /* Linux may keep young processes together on one processor, for as long as a short job takes.
     * So each has its own until its first task. Both sides say so, since either may run first. */
    static int forked;
    int processor = processor_after_own(++forked);
    process->pid = code ? -1 : fork();
    if (process->pid >= 0)
        processor_confine(process->pid, processor);
    if (process->pid == 0) {
        CasimirError error;
        dup2(input[1], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        /* The newest descriptor is the highest. Among the rest are other workers' sockets. */
        for (int inherited = STDERR_FILENO + 1; inherited <= output[1]; inherited++)
            close(inherited);
        /* All but the first may never be needed, and should not compete with the parent. */
        if (forked > 1)
            poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
        _exit(child_work(&error) ? error_print(&error) : 0);
    }
    if (!code && process->pid < 0)
        code = uv_translate_sys_error(errno);
    close(input[1]);
    close(output[1]);
    uv_pipe_open(&process->input, input[0]);
    uv_pipe_open(&process->output, output[0]);
    return code;
}

CasimirStatus process_start(uv_loop_t *loop, const Launch *launch, ProcessKind kind,
                            ProcessEvents events, Process **started, CasimirError *error) {
    Process *process = calloc(1, sizeof *process);
    if (!process)
        return fail_no_memory(error);
    *process = (Process){.open_handles = 2, .remote = kind == PROCESS_SRUN, .events = events};
    open_pipe(process, loop, &process->input);
    open_pipe(process, loop, &process->output);
    open_pipe(process, loop, &process->errors);
    uv_timer_init(loop, &process->grace);
    process->grace.data = process->child.spawned.data = process;
    int code =
        kind == PROCESS_FORKED ? fork_child(process, loop) : spawn_child(process, loop, launch);
    if (code) {
        close_all(process);
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "%s", uv_strerror(code));
    }
    uv_read_start((uv_stream_t *)&process->output, offer_frame_space, on_output);
    if (process->remote)
        uv_read_start((uv_stream_t *)&process->errors, offer_text_space, on_errors);
    *started = process;
    return CASIMIR_OK;
}

size_t process_bytes_received(const Process *process) {
    return process->bytes_received;
}

int process_id(const Process *process) {
    return process->pid;
}

/* A write fails only once the child is gone, which report_exit handles. */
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
