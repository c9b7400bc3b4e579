#include "commands/commands.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/machine.h"

int options_cores(const Options *options) {
    return options->workers ? options->workers : machine_detect().cores;
}

double options_memory(const Options *options) {
    return options->memory > 0 ? options->memory : floor(0.75 * machine_detect().memory_bytes);
}

CasimirStatus document_print(CasimirBytes document, CasimirError *error) {
    CasimirStatus status = CASIMIR_OK;
    if (fwrite(document.data, 1, document.size, stdout) != document.size || fflush(stdout) != 0)
        status = casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot write to standard output: %s.",
                              strerror(errno));
    free(document.data);
    return status;
}
