/* Tells a file's format from its content. */
#include <string.h>

#include "base/memory.h"
#include "casimir/mesh.h"
#include "formats/encoding.h"
#include "formats/readers.h"

typedef struct Reader {
    const char *name;
    bool (*probe)(Scanner in);
    void (*read)(Scanner *in, Soup *soup);
} Reader;

/* STL comes first, as its binary header may hold any text; those with no signature last. */
static const Reader READERS[] = {
    {"STL", stl_probe, stl_read}, {"MSH", msh_probe, msh_read},
    {"PLY", ply_probe, ply_read}, {"VTK", vtk_probe, vtk_read},
    {"OFF", off_probe, off_read}, {"COMSOL", comsol_probe, comsol_read},
    {"OBJ", obj_probe, obj_read}, {"Nastran", nastran_probe, nastran_read},
};

static Scanner scanner_of(const char *data, size_t size, bool binary, CasimirError *error) {
    return (Scanner){
        .start = data, .at = data, .end = data + size, .binary = binary, .error = error};
}

static const Reader *find_reader(Scanner in) {
    for (size_t i = 0; i < sizeof READERS / sizeof *READERS; i++)
        if (READERS[i].probe(in))
            return &READERS[i];
    return NULL;
}

static CasimirStatus run_reader(const Reader *reader, Scanner in, Soup *soup) {
    in.format = reader->name;
    reader->read(&in, soup);
    soup->decimal_commas = in.decimal_sign == ',';
    return in.status;
}

static CasimirStatus fail_unknown(Scanner in) {
    const char *advice = foreign_advice(in);
    if (advice)
        return casimir_fail(in.error, CASIMIR_INVALID, NULL, "This is %s", advice);
    return casimir_fail(
        in.error, CASIMIR_INVALID, NULL,
        "The content is in no known mesh format. Give a mesh as Gmsh MSH, STL, OBJ, "
        "PLY, OFF, legacy VTK, Nastran or COMSOL's .mphtxt.");
}

/* Whether the bytes before the first zero are a mesh in text, which is then damaged. */
static bool begins_as_text(Scanner bytes) {
    return find_reader(
        scanner_of(bytes.at, strnlen(bytes.at, scan_remaining(&bytes)), false, NULL));
}

static CasimirStatus read_text(const char *text, size_t size, Soup *soup, CasimirError *error) {
    Scanner lines = scanner_of(text, size, false, error);
    const Reader *reader = find_reader(lines);
    return reader ? run_reader(reader, lines, soup) : fail_unknown(lines);
}

static CasimirStatus read_plain(const void *data, size_t size, Soup *soup, CasimirError *error) {
    if (!size)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "The file is empty. Export it again.");
    Scanner bytes = scanner_of(data, size, true, error);
    const Reader *reader = find_reader(bytes);
    if (reader)
        return run_reader(reader, bytes, soup);
    if (text_is_plain(data, size))
        return read_text(data, size, soup, error);

    CasimirBytes text;
    CasimirStatus status = casimir_text_decode(data, size, &text, error);
    if (status == CASIMIR_INVALID && !foreign_advice(bytes) && stl_is_plausible(bytes))
        return run_reader(&READERS[0], bytes, soup);
    if (status)
        return status == CASIMIR_INVALID && !begins_as_text(bytes) ? fail_unknown(bytes) : status;
    status = read_text(text.data, text_drop_invisibles(text.data, text.size), soup, error);
    free(text.data);
    return status;
}

CasimirStatus soup_read(const void *data, size_t size, Soup *soup, CasimirError *error) {
    if (!size || !gzip_probe(scanner_of(data, size, true, error)))
        return read_plain(data, size, soup, error);
    CasimirBytes content;
    CasimirStatus status = gzip_inflate(data, size, &content, error);
    if (!status)
        status = read_plain(content.data, content.size, soup, error);
    free(content.data);
    return status;
}
