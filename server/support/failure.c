#include "support/failure.h"

#include <stdio.h>
#include <stdlib.h>

#include "job/text.h"

int error_print(const CasimirError *error) {
    Text line = {0};
    if (error->pointer[0]) {
        text_add_printable(&line, error->pointer);
        text_add(&line, ": ");
    }
    text_add_printable(&line, error->message);
    fprintf(stderr, "casimir: %s\n",
            line.data && !line.failed ? line.data : casimir_status_title(error->status));
    free(line.data);
    return casimir_status_blames_input(error->status) ? 2 : 1;
}
