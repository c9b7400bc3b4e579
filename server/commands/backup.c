#include "commands/commands.h"
#include "store/store.h"

CasimirStatus command_backup(const Options *options, CasimirError *error) {
    if (!options->data)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "Name the service's data folder with --data or CASIMIR_DATA.");
    bool lacks_cache = false;
    if (store_backup(options->data, options->operand, &lacks_cache, error))
        return error->status;
    if (lacks_cache)
        warning_print("The cache is damaged, and was left out. All jobs, results and meshes are in "
                      "the backup. Check the disk.");
    return CASIMIR_OK;
}
