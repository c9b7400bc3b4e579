/* A 64-bit checksum that keeps up with the disk, which SHA-256 would not for subspaces.
 *
 * For each word w, h becomes rotl(h xor w, 29) * M with M odd. That is a bijection of h and of w,
 * so damage within one word is always seen. Stored sums depend on it, so it must never change. */
#include <string.h>

#include "store/access.h"

static const uint64_t MULTIPLIER = 0x9e3779b97f4a7c15; /* 2^64 over the golden ratio */

static uint64_t mix(uint64_t sum, uint64_t word) {
    sum ^= word;
    return (sum << 29 | sum >> 35) * MULTIPLIER;
}

static uint64_t add_bytes(uint64_t sum, const char *bytes, size_t size) {
    sum = mix(sum, size + 1);
    uint64_t word;
    for (; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        sum = mix(sum, word);
    }
    word = 0;
    if (size)
        memcpy(&word, bytes, size);
    return mix(sum, word);
}

static void checksum(sqlite3_context *call, int count, sqlite3_value **arguments) {
    uint64_t sum = 0;
    for (int i = 0; i < count; i++) {
        const char *bytes = sqlite3_value_blob(arguments[i]);
        sum = add_bytes(sum, bytes, bytes ? (size_t)sqlite3_value_bytes(arguments[i]) : 0);
    }
    sqlite3_result_int64(call, (int64_t)sum);
}

void checksum_register(Database *database) {
    if (!database->code)
        database_note(database, sqlite3_create_function(database->handle, "checksum", 2,
                                                        SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL,
                                                        checksum, NULL, NULL));
}
