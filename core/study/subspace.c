/* A stored subspace is a run of records, the newest first. Each holds one set of bases, since block
 * Lanczos begins anew when the poses are too unlike, and since a later task may have other poses.
 *
 * Bases with the wrong own blocks would give a wrong number that no probe can see. So a record
 * counts only if it has the task's key, its checksum holds, and its spaces are numbered alike. */
#include "study/subspace.h"

#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "logdet/block_krylov.h"
#include "logdet/saved_bases.h"
#include "study/reach.h"
#include "study/value.h"

/* The oldest give way. Each takes space, and its probes are tried at every pose. */
enum { MOST_RECORDS = 8 };

/* Then come a mark for each element that was left out, and the saved bases. */
typedef struct RecordHeader {
    uint32_t checksum;  /* of all that follows it */
    uint32_t numbering; /* a checksum of the spaces */
    uint64_t size;      /* of the whole record */
    CasimirKey key;
} RecordHeader;

struct Subspace {
    const NodeJob *job;
    CasimirKey key;
    size_t element_count; /* of all shapes */
    bool *left_out;
    const OwnBlock **own; /* for each body */
    uint32_t numbering;
    CasimirBytes stored[MOST_RECORDS], made[MOST_RECORDS]; /* views of the start; and owned */
    Bases bases[MOST_RECORDS];
    size_t stored_count, made_count, bases_count;
    BlockKrylov *krylov;
    bool was_used;
};

static RecordHeader header_of(CasimirBytes record) {
    RecordHeader header;
    memcpy(&header, record.data, sizeof header);
    return header;
}

static const unsigned char *marks_of(CasimirBytes record) {
    return (const unsigned char *)record.data + sizeof(RecordHeader);
}

static uint32_t checksum_add(uint32_t sum, const void *data, size_t size) {
    return (uint32_t)crc32_z(sum, data, size);
}

static uint32_t checksum_of(CasimirBytes record) {
    return checksum_add(0, (const char *)record.data + sizeof(uint32_t),
                        record.size - sizeof(uint32_t));
}

/* Up to the first that is damaged or foreign. */
static void list_records(Subspace *subspace, CasimirBytes rest) {
    size_t least = sizeof(RecordHeader) + subspace->element_count;
    while (subspace->stored_count < MOST_RECORDS && rest.size >= least) {
        RecordHeader header = header_of(rest);
        CasimirBytes record = {rest.data, header.size};
        if (header.size < least || header.size > rest.size ||
            memcmp(&header.key, &subspace->key, sizeof header.key) != 0 ||
            header.checksum != checksum_of(record))
            return;
        subspace->stored[subspace->stored_count++] = record;
        rest = (CasimirBytes){(char *)rest.data + record.size, rest.size - record.size};
    }
}

Subspace *subspace_create(const NodeJob *job) {
    const CasimirStudy *study = job->study;
    Subspace *subspace = calloc(1, sizeof *subspace);
    if (!subspace)
        return NULL;
    *subspace = (Subspace){.job = job,
                           .key = subspace_key(study->prepared.level, job->k),
                           .element_count = reach_first_element(study, study->shape_count),
                           .own = array_create(study->body_count, sizeof(const OwnBlock *)),
                           .krylov = block_krylov_create(study->body_count)};
    if (!subspace->own || !subspace->krylov) {
        subspace_destroy(subspace);
        return NULL;
    }
    if (study_has_subspaces(study))
        list_records(subspace, job->start);
    return subspace;
}

void subspace_destroy(Subspace *subspace) {
    if (!subspace)
        return;
    for (size_t i = 0; i < MOST_RECORDS; i++) {
        free(subspace->made[i].data);
        bases_destroy(&subspace->bases[i]);
    }
    block_krylov_destroy(subspace->krylov);
    free(subspace->left_out);
    free((void *)subspace->own);
    free(subspace);
}

/* How many more elements a record has than the task needs, or SIZE_MAX if it lacks one. */
static size_t surplus_of(const Subspace *subspace, CasimirBytes record) {
    size_t surplus = 0;
    for (size_t e = 0; e < subspace->element_count; e++) {
        if (marks_of(record)[e] && !subspace->left_out[e])
            return SIZE_MAX;
        surplus += !marks_of(record)[e] && subspace->left_out[e];
    }
    return surplus;
}

/* The record with the least surplus was made for the most similar poses. */
const bool *subspace_choose_reach(Subspace *subspace) {
    const NodeJob *job = subspace->job;
    subspace->left_out = reach_mark_left_out(job->study, job->request, job->k);
    const unsigned char *best = NULL;
    for (size_t i = 0, least = SIZE_MAX; subspace->left_out && i < subspace->stored_count; i++) {
        size_t surplus = surplus_of(subspace, subspace->stored[i]);
        if (surplus < least) {
            least = surplus;
            best = marks_of(subspace->stored[i]);
        }
    }
    for (size_t e = 0; best && e < subspace->element_count; e++)
        subspace->left_out[e] = best[e];
    return subspace->left_out;
}

static uint32_t add_numbering(uint32_t sum, const Space *space) {
    const Numbering *numbering = &space->numbering;
    size_t incidences = numbering_start(numbering, space->element_count);
    if (incidences == 0)
        return sum;
    sum = checksum_add(sum, space->vertices, space->element_count * sizeof *space->vertices);
    sum = checksum_add(sum, numbering->dofs, incidences * sizeof *numbering->dofs);
    sum = checksum_add(sum, numbering->shapes, incidences * sizeof *numbering->shapes);
    return checksum_add(sum, numbering->signs, incidences * sizeof *numbering->signs);
}

/* Bases that cannot be loaded are merely found again. */
void subspace_load(Subspace *subspace, const Scatterer *const *scatterers) {
    size_t body_count = subspace->job->study->body_count,
           head = sizeof(RecordHeader) + subspace->element_count;
    for (size_t b = 0; b < body_count; b++) {
        subspace->own[b] = scatterers[b]->block;
        subspace->numbering = add_numbering(subspace->numbering, scatterers[b]->space);
    }
    for (size_t i = 0; i < subspace->stored_count; i++) {
        CasimirBytes record = subspace->stored[i];
        if (header_of(record).numbering != subspace->numbering || surplus_of(subspace, record) != 0)
            continue;
        Bases *bases = &subspace->bases[subspace->bases_count];
        if (bases_load((CasimirBytes){(char *)record.data + head, record.size - head},
                       subspace->own, body_count, bases))
            subspace->bases_count++;
        else
            bases_destroy(bases);
    }
}

bool subspace_has_bases(const Subspace *subspace) {
    return subspace->bases_count > 0;
}

CasimirStatus subspace_recall(Subspace *subspace, System *system, double accuracy,
                              Solution *solution, bool *is_solved, CasimirError *error) {
    CasimirStatus status = bases_solve(subspace->bases, subspace->bases_count, system, accuracy,
                                       solution, is_solved, error);
    subspace->was_used |= *is_solved;
    /* The own blocks are about to be made, and then block Lanczos costs hardly more. */
    while (!*is_solved && subspace->bases_count > 0)
        bases_destroy(&subspace->bases[--subspace->bases_count]);
    return status;
}

/* Of block Lanczos's present bases. The first that a task makes are for its narrowest gaps, which
 * cost most, so those stay when there are too many. */
static bool make_record(Subspace *subspace) {
    if (!block_krylov_has_bases(subspace->krylov) || !subspace->job->request->keeps_subspace ||
        subspace->made_count == MOST_RECORDS)
        return true;
    const Bases *bases = block_krylov_end_bases(subspace->krylov, subspace->own);
    size_t head = sizeof(RecordHeader) + subspace->element_count;
    CasimirBytes *record = &subspace->made[subspace->made_count++];
    *record = (CasimirBytes){malloc(head), head};
    if (!bases || !record->data ||
        !bases_save(bases, subspace->own, subspace->job->study->prepared.level->accuracy, record))
        return false;
    RecordHeader *header = record->data;
    *header = (RecordHeader){0, subspace->numbering, record->size, subspace->key};
    memcpy(header + 1, subspace->left_out, subspace->element_count);
    header->checksum = checksum_of(*record);
    return true;
}

CasimirStatus subspace_grow(Subspace *subspace, System *system, double accuracy, Solution *solution,
                            CasimirError *error) {
    if (block_krylov_is_stale(subspace->krylov) && !make_record(subspace))
        return fail_no_memory(error);
    return block_krylov_solve(subspace->krylov, system, accuracy, solution, error);
}

static bool append(CasimirBytes *whole, CasimirBytes record) {
    char *longer = realloc(whole->data, whole->size + record.size);
    if (!longer)
        return false;
    memcpy(longer + whole->size, record.data, record.size);
    *whole = (CasimirBytes){longer, whole->size + record.size};
    return true;
}

bool subspace_finish(Subspace *subspace, CasimirOutcome *outcome) {
    outcome->used_start |= subspace->was_used;
    bool ok = make_record(subspace);
    size_t made = subspace->made_count;
    if (!ok || made == 0)
        return ok;
    outcome->subspace = (CasimirEntry){subspace->key, subspace->made[0]};
    subspace->made[0] = (CasimirBytes){0};
    for (size_t i = 1; ok && i < min_size(made + subspace->stored_count, MOST_RECORDS); i++)
        ok = append(&outcome->subspace.bytes,
                    i < made ? subspace->made[i] : subspace->stored[i - made]);
    return ok;
}
