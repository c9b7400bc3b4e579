#include "pool/frame.h"

#include <stdlib.h>
#include <string.h>

static const uint64_t MAX_FRAME_BYTES = (uint64_t)1 << 40;

CasimirBytes frame_space(FrameReader *reader) {
    if (!reader->body)
        return (CasimirBytes){(char *)&reader->header + reader->received,
                              sizeof reader->header - reader->received};
    return (CasimirBytes){reader->body + reader->received, reader->header.size - reader->received};
}

FrameProgress frame_advance(FrameReader *reader, size_t count, Frame *frame) {
    const FrameHeader *header = &reader->header;
    reader->received += count;
    if (frame_space(reader).size)
        return FRAME_PARTIAL;
    if (reader->body) {
        *frame = (Frame){(FrameType)header->type, {reader->body, header->size}};
        *reader = (FrameReader){0};
        return FRAME_COMPLETE;
    }
    reader->received = 0;
    if (header->magic == FRAME_MAGIC && header->type <= FRAME_DOCUMENT && header->size > 0 &&
        header->size < MAX_FRAME_BYTES)
        reader->body = malloc(header->size);
    return reader->body ? FRAME_PARTIAL : FRAME_BROKEN;
}

size_t frame_skip_text(FrameReader *reader, size_t *count, char *text) {
    static const FrameHeader HELLO = {FRAME_MAGIC, FRAME_HELLO, 0};
    const size_t fixed = offsetof(FrameHeader, size);
    if (reader->body)
        return 0;
    char *bytes = (char *)&reader->header;
    size_t size = reader->received + *count, skipped = 0;
    while (memcmp(bytes + skipped, &HELLO, size - skipped < fixed ? size - skipped : fixed) != 0)
        skipped++;
    memcpy(text, bytes, skipped);
    memmove(bytes, bytes + skipped, size - skipped);
    reader->received = 0;
    *count = size - skipped;
    return skipped;
}
