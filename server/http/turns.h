/* Parsing, meshing and placing bodies take memory and time. Small requests go ahead at once; large
 * ones take one of a few turns, and are dropped when their client leaves. */
#ifndef CASIMIR_HTTP_TURNS_H
#define CASIMIR_HTTP_TURNS_H

#include "http/request.h"
#include "pool/inspection.h"

enum { HEAVY_TURNS = 4 };

/* Counts bytes that the request will parse, and waits for a turn once they are many. */
CasimirStatus turn_charge(Request *request, size_t bytes, CasimirError *error);
/* When the handler has returned. */
void turn_end(Request *request);

/* Lets job_parse read uploads, which are charged to the request. */
JobEnvironment request_environment(Request *request);

/* Replies and returns NULL if the body is no job. */
Job *request_parse_job(Request *request);

/* Replies and returns false if that fails. A small job that will be computed is inspected in this
 * process, where it keeps its study. The caller frees document->data. */
bool request_inspect(Request *request, Job *job, Inspection inspection, bool will_be_computed,
                     CasimirBytes *document);

#endif
