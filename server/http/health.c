/* /healthz. It is 200 whenever the service can answer: a restart mends no full disk, and results
 * must stay within reach. */
#include "http/request.h"

static void write_warnings(Text *text, StoreHealth health) {
    json_open(text, "warnings", '[');
    if (health.disk == DISK_FULL)
        json_string(text, NULL,
                    "The disk is full, so jobs wait. Free some space, or delete jobs or meshes.");
    if (health.disk == DISK_FAILING)
        json_string(text, NULL, "The database cannot be written, so jobs wait. The log says why.");
    if (health.damaged_entries || health.cache_rebuilds)
        json_string(text, NULL,
                    "Part of the cache was damaged, and has been discarded. No result is "
                    "affected. Check the disk.");
    if (health.was_emptied)
        json_string(text, NULL, EMPTIED_WARNING);
    json_close(text, ']');
}

void handle_health(Request *request) {
    StoreHealth health = store_health(request->http->settings.store);
    Text text = {0};
    json_open(&text, NULL, '{');
    json_string(&text, "status", health.disk == DISK_OK ? "ok" : "degraded");
    json_string(&text, "disk", DISK_STATE_NAMES[health.disk]);
    json_string(&text, "cache",
                health.damaged_entries || health.cache_rebuilds ? "repaired" : "ok");
    write_warnings(&text, health);
    json_string(&text, "version", casimir_platform().version);
    json_bool(&text, "token_required", request->http->settings.token != NULL);
    json_close(&text, '}');
    reply_text(request, MHD_HTTP_OK, JSON_TYPE, &text);
}
