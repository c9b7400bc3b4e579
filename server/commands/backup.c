#include "commands/commands.h"
#include "store/store.h"

CasimirStatus command_backup(const Options *options, CasimirError *error) {
    if (!options->data)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "Name the service's data folder with --data or CASIMIR_DATA.");
    return store_backup(options->data, options->operand, error);
}
