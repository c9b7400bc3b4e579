/* A strict pass over JSON text (RFC 8259) that allocates nothing.
 *
 * cJSON accepts much that is not JSON, cuts strings short at some escapes, and cannot say what is
 * wrong. Text that passes here it reads faithfully, and in bounded memory. */
#ifndef CASIMIR_JOB_READ_SYNTAX_H
#define CASIMIR_JOB_READ_SYNTAX_H

#include <stddef.h>

#include "casimir/status.h"

/* text[size] is a NUL, and lines end in LF. A failure gives the line, the column and the cause. */
CasimirStatus syntax_check(const char *text, size_t size, CasimirError *error);

#endif
