#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "commands/commands.h"
#include "pool/child.h"

/* `worker -- srun ...` becomes srun, which gives up its place in the queue if the parent dies. */
static CasimirStatus become_launcher(char **arguments, CasimirError *error) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLRDHUP}, 1, 0) > 0)
        return CASIMIR_OK;
    execvp(arguments[0], arguments);
    return casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot run %s: %s.", arguments[0],
                        strerror(errno));
}

CasimirStatus command_worker(const Options *options, CasimirError *error) {
    return options->rest ? become_launcher(options->rest, error) : child_work(error);
}
