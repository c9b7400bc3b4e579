/* casimir material: lists the presets, or prints one material's eps(i xi). */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "job/documents.h"
#include "job/files.h"
#include "job/json.h"

/* A preset wins over a file of its name. A plain word that is neither is taken for a mistaken
 * preset. */
static bool is_name(const char *operand) {
    return find_preset(operand) ||
           (strcmp(operand, "-") != 0 && !strpbrk(operand, "./") && access(operand, F_OK) != 0);
}

static CasimirStatus read_operand(const Options *options, Job **job, CasimirError *error) {
    const char *operand = options->operand, *path = "";
    Text text = {0};
    CasimirBytes content = {0};
    CasimirStatus status = CASIMIR_OK;
    if (is_json_object(operand)) {
        text_add(&text, operand);
    } else if (is_name(operand)) {
        json_string(&text, NULL, operand);
    } else {
        path = operand;
        status = file_read(path, JOB_MAX_BYTES, &content, error);
    }
    if (!*path)
        status = text_finish(&text, &content, error);
    if (!status)
        status = material_parse_beside(path, content, options->columns, job, error);
    free(content.data);
    return status;
}

CasimirStatus command_material(const Options *options, CasimirError *error) {
    bool is_csv = !strcmp(options->format, "csv");
    CasimirBytes document = {0};
    Job *job = NULL;
    if (!options->operand && (is_csv || options->columns))
        return casimir_fail(error, CASIMIR_INVALID, NULL, "MATERIAL is missing. See --help.");
    CasimirStatus status =
        options->operand ? read_operand(options, &job, error) : presets_json(&document, error);
    if (job)
        status = (is_csv ? material_csv : material_json)(job->materials, &document, error);
    job_destroy(job);
    return status ? status : document_print(document, error);
}
