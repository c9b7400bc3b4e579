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

bool is_json_object(const char *text) {
    return text[strspn(text, " \t\r\n")] == '{';
}

CasimirStatus bytes_print(CasimirBytes bytes, CasimirError *error) {
    if (fwrite(bytes.data, 1, bytes.size, stdout) == bytes.size && fflush(stdout) == 0)
        return CASIMIR_OK;
    return casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot write to standard output: %s.",
                        strerror(errno));
}

CasimirStatus document_print(CasimirBytes document, CasimirError *error) {
    CasimirStatus status = bytes_print(document, error);
    free(document.data);
    return status;
}

void warning_print(const char *warning) {
    fprintf(stderr, "casimir: warning: %s\n", warning);
}
