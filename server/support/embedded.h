/* Files built into the program by casimir_embed (cmake/Embed.cmake). */
#ifndef CASIMIR_SUPPORT_EMBEDDED_H
#define CASIMIR_SUPPORT_EMBEDDED_H

#include <stddef.h>

typedef struct EmbeddedFile {
    const char *name; /* relative to the table's directory */
    const char *data; /* with a NUL after it */
    size_t size;
} EmbeddedFile;

typedef struct EmbeddedTable {
    const EmbeddedFile *files; /* sorted by name */
    size_t count;
} EmbeddedTable;

extern const EmbeddedTable migration_files, example_files, schema_files, dashboard_files;

#endif
