/* The dashboard, the schemas and the examples. They come from fixed tables, never from the disk. */
#include <stdio.h>
#include <string.h>

#include "http/request.h"
#include "support/embedded.h"

static const char *type_of(const char *name) {
    static const char *const TYPES[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".txt", "text/plain; charset=utf-8"},
                                           {".svg", "image/svg+xml"},
                                           {".json", JSON_TYPE}};
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < sizeof TYPES / sizeof *TYPES; i++)
        if (strcmp(ending, TYPES[i][0]) == 0)
            return TYPES[i][1];
    return "application/octet-stream";
}

static const EmbeddedFile *find_file(const EmbeddedTable *table, const char *name) {
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->files[i].name, name) == 0)
            return &table->files[i];
    return NULL;
}

bool files_reply(Request *request) {
    if (request->path[0] != '/')
        return false;
    const char *name = request->path[1] ? request->path + 1 : "index.html";
    const EmbeddedFile *file = find_file(&schema_files, name);
    if (!file)
        file = find_file(&dashboard_files, name);
    if (file) {
        reply_with(request, MHD_HTTP_OK, type_of(name),
                   (CasimirBytes){(void *)file->data, file->size});
        request->reply.body_is_static = true;
    }
    return file != NULL;
}

void handle_examples(Request *request) {
    Text text = {0};
    json_open(&text, NULL, '{');
    json_open(&text, "examples", '[');
    for (size_t i = 0; i < example_files.count; i++) {
        const EmbeddedFile *file = &example_files.files[i];
        char id[100];
        snprintf(id, sizeof id, "%.*s", (int)strcspn(file->name, "."), file->name);
        json_open(&text, NULL, '{');
        json_string(&text, "id", id);
        json_raw(&text, "job", file->data);
        json_close(&text, '}');
    }
    json_close(&text, ']');
    json_close(&text, '}');
    reply_text(request, MHD_HTTP_OK, JSON_TYPE, &text);
}
