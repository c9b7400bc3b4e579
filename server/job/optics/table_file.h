/* Files of optical data. Failures that are of one line leave it in the measurements. */
#ifndef CASIMIR_JOB_OPTICS_TABLE_FILE_H
#define CASIMIR_JOB_OPTICS_TABLE_FILE_H

#include "job/optics/measurements.h"

enum { TABLE_FILE_MAX_BYTES = 16 << 20 };

/* Tells the format from the content. `given` names the columns, where its count is not 0. */
CasimirStatus table_file_read(CasimirBytes content, const Layout *given, Measurements *data,
                              CasimirError *error);

/* The formats. Their text is decoded, and ends in a NUL. */
CasimirStatus delimited_read(const char *text, size_t first_line, const Layout *given,
                             Measurements *data, CasimirError *error);
CasimirStatus refractiveindex_read(const char *text, Measurements *data, CasimirError *error);

#endif
