#include "http/library.h"

#include <dlfcn.h>
#include <string.h>

#define LIBRARY_NAME "libmicrohttpd.so.12"

HttpLibrary mhd;

CasimirStatus http_library_load(CasimirError *error) {
    const struct {
        const char *name;
        void *slot;
    } functions[] = {{"MHD_start_daemon", &mhd.start_daemon},
                     {"MHD_stop_daemon", &mhd.stop_daemon},
                     {"MHD_get_connection_info", &mhd.get_connection_info},
                     {"MHD_lookup_connection_value", &mhd.lookup_connection_value},
                     {"MHD_get_reason_phrase_for", &mhd.get_reason_phrase_for},
                     {"MHD_create_response_from_buffer", &mhd.create_response_from_buffer},
                     {"MHD_add_response_header", &mhd.add_response_header},
                     {"MHD_queue_response", &mhd.queue_response},
                     {"MHD_destroy_response", &mhd.destroy_response}};
    /* Where the build found it, which may be a cluster's module; or wherever the system has it. */
    void *library = dlopen(MICROHTTPD_FOLDER "/" LIBRARY_NAME, RTLD_NOW);
    if (!library)
        library = dlopen(LIBRARY_NAME, RTLD_NOW);
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        void *function = library ? dlsym(library, functions[i].name) : NULL;
        if (!function)
            return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                                "Cannot load libmicrohttpd: %s. Install it; Debian's package is "
                                "libmicrohttpd12.",
                                dlerror());
        memcpy(functions[i].slot, &function, sizeof function);
    }
    return CASIMIR_OK;
}
