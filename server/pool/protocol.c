#include "pool/protocol.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"

enum { PROTOCOL_VERSION = 2 };

static void begin(Text *frame, FrameType type) {
    text_append(frame, (const char *)&(FrameHeader){FRAME_MAGIC, type, 0}, sizeof(FrameHeader));
}

static void put(Text *frame, const void *data, size_t size) {
    text_append(frame, (const char *)&(uint64_t){size}, sizeof(uint64_t));
    if (size)
        text_append(frame, data, size);
}

static void put_number(Text *frame, double number) {
    put(frame, &number, sizeof number);
}

static void put_entry(Text *frame, const CasimirEntry *entry) {
    put(frame, &entry->key, sizeof entry->key);
    put(frame, entry->bytes.data, entry->bytes.size);
}

static void end(Text *frame) {
    text_add(frame, "\n");
    if (!frame->failed)
        ((FrameHeader *)frame->data)->size = frame->size - sizeof(FrameHeader);
}

/* Takes the next field off the front of *rest. */
static bool take(CasimirBytes *rest, CasimirBytes *field) {
    uint64_t size;
    if (rest->size < sizeof size)
        return false;
    memcpy(&size, rest->data, sizeof size);
    if (size > rest->size - sizeof size)
        return false;
    *field = (CasimirBytes){(char *)rest->data + sizeof size, size};
    *rest = (CasimirBytes){(char *)field->data + size, rest->size - sizeof size - size};
    return true;
}

static bool take_exactly(CasimirBytes *rest, void *target, size_t size) {
    CasimirBytes field;
    if (!take(rest, &field) || field.size != size)
        return false;
    memcpy(target, field.data, size);
    return true;
}

static bool take_count(CasimirBytes *rest, double most, size_t *count) {
    double number;
    if (!take_exactly(rest, &number, sizeof number) || !(number >= 0 && number <= most))
        return false;
    *count = (size_t)number;
    return true;
}

static bool take_entry(CasimirBytes *rest, CasimirEntry *entry) {
    return take_exactly(rest, &entry->key, sizeof entry->key) && take(rest, &entry->bytes);
}

static bool take_string(CasimirBytes *rest, char *target, size_t size) {
    CasimirBytes field;
    if (!take(rest, &field) || field.size >= size)
        return false;
    memcpy(target, field.data, field.size);
    target[field.size] = '\0';
    return true;
}

void protocol_identity(char identity[IDENTITY_SIZE]) {
    snprintf(identity, IDENTITY_SIZE, "%s (protocol %d)", CASIMIR_VERSION, PROTOCOL_VERSION);
}

void protocol_write_hello(Text *frame) {
    char identity[IDENTITY_SIZE];
    protocol_identity(identity);
    begin(frame, FRAME_HELLO);
    put(frame, identity, strlen(identity));
    end(frame);
}

bool protocol_read_hello(CasimirBytes body, char identity[IDENTITY_SIZE]) {
    return take_string(&body, identity, IDENTITY_SIZE);
}

static void put_job(Text *frame, const Job *job, double memory_bytes) {
    put_number(frame, memory_bytes);
    put(frame, job->text.data, job->text.size);
    for (size_t i = 0; i < job->mesh_file_count; i++) {
        const JobMeshFile *file = &job->mesh_files[i];
        put_number(frame, file->kind);
        put(frame, file->name, strlen(file->name));
        put(frame, file->content.data, file->content.size);
    }
}

void protocol_write_job(Text *frame, const Job *job, double memory_bytes) {
    begin(frame, FRAME_JOB);
    put_job(frame, job, memory_bytes);
    end(frame);
}

static CasimirStatus load_sent_mesh(void *files, JobMeshKind kind, const char *name,
                                    CasimirBytes *content, CasimirError *error) {
    CasimirBytes rest = *(CasimirBytes *)files, sent_name, sent;
    size_t sent_kind;
    while (take_count(&rest, JOB_MESH_FILE, &sent_kind) && take(&rest, &sent_name) &&
           take(&rest, &sent)) {
        if (sent_kind != kind || sent_name.size != strlen(name) ||
            memcmp(sent_name.data, name, sent_name.size) != 0)
            continue;
        *content = (CasimirBytes){calloc(sent.size + 1, 1), sent.size};
        if (!content->data)
            return fail_no_memory(error);
        memcpy(content->data, sent.data, sent.size);
        return CASIMIR_OK;
    }
    return casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker was not sent the mesh %s.", name);
}

CasimirStatus protocol_read_job(CasimirBytes body, Job **job, CasimirError *error) {
    JobEnvironment environment = {
        .context = &body, .load_mesh = load_sent_mesh, .allow_files = true};
    CasimirBytes text;
    if (!take_exactly(&body, &environment.memory_bytes, sizeof(double)) || !take(&body, &text))
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker was sent a malformed job.");
    return job_parse(text.data, text.size, &environment, job, error);
}

void protocol_write_empty(Text *frame, FrameType type) {
    begin(frame, type);
    end(frame);
}

void protocol_write_task(Text *frame, TaskOrder order) {
    begin(frame, FRAME_TASK);
    put_number(frame, order.threads);
    put_number(frame, order.progress_seconds);
    put_number(frame, order.step_seconds);
    put(frame, order.request.data, order.request.size);
    put(frame, order.start.data, order.start.size);
    end(frame);
}

static bool take_threads(CasimirBytes *rest, int *threads) {
    size_t count = 0;
    bool ok = take_count(rest, INT16_MAX, &count);
    *threads = (int)count;
    return ok;
}

bool protocol_read_task(CasimirBytes body, TaskOrder *order) {
    return take_threads(&body, &order->threads) &&
           take_exactly(&body, &order->progress_seconds, sizeof(double)) &&
           take_exactly(&body, &order->step_seconds, sizeof(double)) &&
           take(&body, &order->request) && take(&body, &order->start);
}

void protocol_write_threads(Text *frame, int threads) {
    begin(frame, FRAME_THREADS);
    put_number(frame, threads);
    end(frame);
}

bool protocol_read_threads(CasimirBytes body, int *threads) {
    return take_threads(&body, threads);
}

void protocol_write_outcome(Text *frame, const CasimirOutcome *outcome) {
    begin(frame, FRAME_OUTCOME);
    put_number(frame, (double)outcome->matvecs);
    put_number(frame, outcome->used_start);
    put_number(frame, (double)outcome->value_count);
    for (size_t i = 0; i < outcome->value_count; i++)
        put_entry(frame, &outcome->values[i]);
    put_entry(frame, &outcome->subspace);
    end(frame);
}

bool protocol_read_outcome(CasimirBytes body, CasimirOutcome *outcome) {
    size_t used_start = 0;
    *outcome = (CasimirOutcome){0};
    if (take_count(&body, 1e18, &outcome->matvecs) && take_count(&body, 1, &used_start) &&
        take_count(&body, (double)body.size / sizeof(CasimirKey), &outcome->value_count))
        outcome->values = array_create(outcome->value_count, sizeof(CasimirEntry));
    outcome->used_start = used_start;
    bool ok = outcome->values != NULL;
    for (size_t i = 0; ok && i < outcome->value_count; i++)
        ok = take_entry(&body, &outcome->values[i]);
    return ok && take_entry(&body, &outcome->subspace);
}

void protocol_write_inspection(Text *frame, Inspection inspection, const Job *job,
                               double memory_bytes) {
    begin(frame, FRAME_INSPECT);
    put_number(frame, inspection.kind);
    put_number(frame, inspection.threads);
    put_number(frame, (double)inspection.point);
    put_number(frame, inspection.level + 1);
    put_job(frame, job, memory_bytes);
    end(frame);
}

CasimirStatus protocol_read_inspection(CasimirBytes body, Inspection *inspection, Job **job,
                                       CasimirError *error) {
    size_t kind, threads, point, level;
    if (!take_count(&body, INSPECT_MESH, &kind) || !take_count(&body, INT32_MAX, &threads) ||
        !take_count(&body, JOB_MAX_POINTS, &point) || !take_count(&body, INT32_MAX, &level))
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "The worker was sent a malformed order.");
    *inspection = (Inspection){kind, (int)threads, point, (int)level - 1};
    return protocol_read_job(body, job, error);
}

void protocol_write_document(Text *frame, CasimirBytes document) {
    begin(frame, FRAME_DOCUMENT);
    put(frame, document.data, document.size);
    end(frame);
}

bool protocol_read_document(CasimirBytes body, CasimirBytes *document) {
    return take(&body, document);
}

void protocol_write_failure(Text *frame, const CasimirError *error) {
    begin(frame, FRAME_FAILURE);
    put_number(frame, error->status);
    put(frame, error->pointer, strlen(error->pointer));
    put(frame, error->message, strlen(error->message));
    end(frame);
}

bool protocol_read_failure(CasimirBytes body, CasimirError *error) {
    size_t status = 0;
    bool ok = take_count(&body, CASIMIR_SYSTEM, &status) && status != CASIMIR_OK &&
              take_string(&body, error->pointer, sizeof error->pointer) &&
              take_string(&body, error->message, sizeof error->message);
    error->status = (CasimirStatus)status;
    return ok;
}
