#include "pool/inspection.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "job/documents.h"
#include "pool/launch.h"

enum { POLL_MILLISECONDS = 100 };

CasimirStatus inspection_perform(Job *job, Inspection inspection, CasimirBytes *document,
                                 CasimirError *error) {
    if (inspection.kind == INSPECT_MESH)
        return meshed_geometry_json(job, inspection.point, inspection.level, document, error);
    return inspection.kind == INSPECT_COST ? estimate_json(job, inspection.threads, document, error)
                                           : geometry_json(job, inspection.point, document, error);
}

/* Gives an errno value. */
static int spawn_on_socket(const Launch *launch, int socket, pid_t *pid) {
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code)
        return code;
    for (int stream = STDIN_FILENO; !code && stream <= STDOUT_FILENO; stream++)
        code = posix_spawn_file_actions_adddup2(&actions, socket, stream);
    if (!code)
        code =
            posix_spawn(pid, launch->file, &actions, NULL, launch->arguments, launch->environment);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

static CasimirStatus start_worker(pid_t *pid, int *socket, CasimirError *error) {
    Launch launch;
    CasimirStatus status = launch_prepare(NULL, &launch, error);
    int ends[2] = {-1, -1}, code = 0;
    if (!status)
        code = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0
                   ? spawn_on_socket(&launch, ends[1], pid)
                   : errno;
    launch_release(&launch);
    if (ends[1] >= 0)
        close(ends[1]);
    *socket = ends[0];
    return code
               ? casimir_fail(error, CASIMIR_NO_MEMORY, NULL,
                              "No process could be started to examine the job: %s.", strerror(code))
               : status;
}

/* False at the end of the stream. *reply gets any frame that answers the order. */
static bool receive_some(int socket, FrameReader *reader, Frame *reply) {
    CasimirBytes space = frame_space(reader);
    ssize_t count = TEMP_FAILURE_RETRY(read(socket, space.data, space.size));
    Frame frame;
    FrameProgress progress =
        count > 0 ? frame_advance(reader, (size_t)count, &frame) : FRAME_BROKEN;
    if (progress == FRAME_COMPLETE && (frame.type == FRAME_DOCUMENT || frame.type == FRAME_FAILURE))
        *reply = frame;
    else if (progress == FRAME_COMPLETE)
        free(frame.body.data);
    return progress != FRAME_BROKEN;
}

/* The reply has no body if none came. */
static Frame converse(int socket, const Text *order, Patience patience) {
    FrameReader reader = {0};
    Frame reply = {0};
    for (size_t sent = 0; !reply.body.data && !patience.is_exhausted(patience.context);) {
        struct pollfd ready = {socket, POLLIN | (sent < order->size ? POLLOUT : 0), 0};
        poll(&ready, 1, POLL_MILLISECONDS);
        if (ready.revents & ~POLLOUT) {
            if (!receive_some(socket, &reader, &reply))
                break;
        } else if (ready.revents) {
            ssize_t count =
                send(socket, order->data + sent, order->size - sent, MSG_DONTWAIT | MSG_NOSIGNAL);
            sent += count > 0 ? (size_t)count : 0;
        }
    }
    free(reader.body);
    return reply;
}

/* Frees the reply, or makes the document of it. */
static CasimirStatus read_reply(Frame reply, CasimirBytes *document, CasimirError *error) {
    CasimirBytes text;
    if (reply.type == FRAME_DOCUMENT && protocol_read_document(reply.body, &text)) {
        *document = (CasimirBytes){memmove(reply.body.data, text.data, text.size), text.size};
        ((char *)document->data)[text.size] = '\0';
        return CASIMIR_OK;
    }
    if (reply.type != FRAME_FAILURE || !protocol_read_failure(reply.body, error))
        casimir_fail(error, CASIMIR_NO_MEMORY, NULL,
                     "The process that examined the job ended, perhaps for lack of memory. Use "
                     "fewer bodies or sweep points, or coarser meshes.");
    free(reply.body.data);
    return error->status;
}

CasimirStatus inspection_delegate(const Job *job, double memory_bytes, Inspection inspection,
                                  Patience patience, CasimirBytes *document, CasimirError *error) {
    Text order = {0};
    pid_t pid = 0;
    int socket = -1;
    *document = (CasimirBytes){0};
    protocol_write_inspection(&order, inspection, job, memory_bytes);
    CasimirStatus status =
        order.failed ? fail_no_memory(error) : start_worker(&pid, &socket, error);
    if (!status) {
        status = read_reply(converse(socket, &order, patience), document, error);
        kill(pid, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
    }
    if (socket >= 0)
        close(socket);
    free(order.data);
    return status;
}
