/* Files compressed by gzip (RFC 1952). */
#define ZLIB_CONST
#include <limits.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/readers.h"

/* Meshes shrink by a factor of 3 to 30, and a run of zeros by 1000. So a small upload cannot claim
 * much memory, and no file inflates beyond the largest that is read plain. */
static const size_t GREATEST_RATIO = 200, ALWAYS_ALLOWED = (size_t)1 << 24,
                    MOST_BYTES = (size_t)1 << 30;
enum { WITH_GZIP_HEADER = 16 + MAX_WBITS };

bool gzip_probe(Scanner in) {
    return in.binary && scan_remaining(&in) >= 3 && in.at[0] == '\x1F' && in.at[1] == '\x8B' &&
           in.at[2] == Z_DEFLATED;
}

/* A file may be several members, one after another. Whatever else follows them is padding. */
static int inflate_members(z_stream *stream, size_t limit, CasimirBytes *content) {
    size_t capacity = 0;
    for (int outcome = Z_OK;;) {
        const char *next = (const char *)stream->next_in;
        if (outcome == Z_STREAM_END &&
            gzip_probe((Scanner){.at = next, .end = next + stream->avail_in, .binary = true}))
            outcome = inflateReset(stream);
        if (outcome != Z_OK || content->size > limit)
            return outcome;
        if (!array_reserve(&content->data, &capacity, content->size + 1, 1))
            return Z_MEM_ERROR;
        size_t room = min_size(capacity, limit + 1) - content->size;
        stream->next_out = (Bytef *)content->data + content->size;
        stream->avail_out = (uInt)room;
        outcome = inflate(stream, Z_NO_FLUSH);
        content->size += room - stream->avail_out;
    }
}

CasimirStatus gzip_inflate(const void *data, size_t size, CasimirBytes *content,
                           CasimirError *error) {
    *content = (CasimirBytes){0};
    size = min_size(size, UINT_MAX);
    size_t limit = min_size(ALWAYS_ALLOWED + GREATEST_RATIO * size, MOST_BYTES);
    z_stream stream = {.next_in = data, .avail_in = (uInt)size};
    if (inflateInit2(&stream, WITH_GZIP_HEADER) != Z_OK)
        return fail_no_memory(error);
    int outcome = inflate_members(&stream, limit, content);
    inflateEnd(&stream);
    if (content->size > limit)
        return casimir_fail(
            error, CASIMIR_TOO_LARGE, NULL,
            "The gzip file inflates beyond its limit of %zu bytes. Unpack it, or coarsen the mesh.",
            limit);
    if (outcome == Z_MEM_ERROR)
        return fail_no_memory(error);
    if (outcome != Z_STREAM_END)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The gzip file is %s. Copy or compress it again.",
                            outcome == Z_BUF_ERROR ? "cut short" : "damaged");
    return CASIMIR_OK;
}
