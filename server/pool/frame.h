/* How the bytes between a worker and its parent divide into frames: each a header, in the machine's
 * byte order, and a body. */
#ifndef CASIMIR_POOL_FRAME_H
#define CASIMIR_POOL_FRAME_H

#include <stdint.h>

#include "casimir/key.h"

/* The header and HELLO never change, so that any two versions can tell that they differ. */
enum { FRAME_MAGIC = 0x524d5343 };

typedef enum FrameType {
    FRAME_HELLO,
    FRAME_JOB,
    FRAME_FORGET,
    FRAME_TASK,
    FRAME_THREADS,
    FRAME_OUTCOME,
    FRAME_FAILURE,
    FRAME_PROGRESS,
    FRAME_READY,
    FRAME_INSPECT,
    FRAME_DOCUMENT
} FrameType;

typedef struct FrameHeader {
    uint32_t magic, type;
    uint64_t size; /* of the rest */
} FrameHeader;

/* Reads frames piece by piece, straight into their final place. Start from {0}. */
typedef struct FrameReader {
    FrameHeader header;
    size_t received;
    char *body;
} FrameReader;

/* The receiver frees body.data. */
typedef struct Frame {
    FrameType type;
    CasimirBytes body;
} Frame;

typedef enum FrameProgress { FRAME_PARTIAL, FRAME_COMPLETE, FRAME_BROKEN } FrameProgress;

/* Where the next bytes belong; then how many of them came. */
CasimirBytes frame_space(FrameReader *reader);
FrameProgress frame_advance(FrameReader *reader, size_t count, Frame *frame);

/* For the bytes that come before the first frame, in place of frame_advance. Moves those that
 * cannot begin a HELLO to `text`, which holds a header, and gives their number. *count becomes the
 * number of bytes to pass to frame_advance. */
size_t frame_skip_text(FrameReader *reader, size_t *count, char *text);

#endif
