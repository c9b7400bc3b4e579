/* casimir mesh: reports on a mesh or a shape, and writes it for Gmsh or ParaView. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "commands/commands.h"
#include "job/documents.h"
#include "job/files.h"

static bool is_json_object(const char *text) {
    return text[strspn(text, " \t\r\n")] == '{';
}

static bool is_same_file(const char *first, const char *second) {
    struct stat a, b;
    return !stat(first, &a) && !stat(second, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static CasimirStatus choose_format(const Options *options, CasimirMeshFormat *format,
                                   CasimirError *error) {
    static const char *const ENDINGS[] = {
        [CASIMIR_MESH_MSH] = ".msh", [CASIMIR_MESH_STL] = ".stl", [CASIMIR_MESH_VTK] = ".vtk"};
    if (is_same_file(options->operand, options->output))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "--output would replace the input. Give another name.");
    const char *ending = strrchr(options->output, '.');
    for (size_t i = 0; ending && i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        if (!strcasecmp(ending, ENDINGS[i])) {
            *format = (CasimirMeshFormat)i;
            return CASIMIR_OK;
        }
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "--output needs a name that ends in .msh, .stl or .vtk.");
}

static CasimirStatus mesh_from_shape(const char *path, const char *text, double size,
                                     CasimirMesh **mesh, CasimirError *error) {
    Job *job = NULL;
    CasimirStatus status = shape_parse_beside(path, text, &job, error);
    if (!status)
        status = casimir_shape_mesh(&job->scene_spec.bodies[0].shape, size, mesh, error);
    job_destroy(job);
    return status;
}

static CasimirStatus refine(double size, CasimirMesh **mesh, CasimirError *error) {
    CasimirMesh *coarse = *mesh;
    *mesh = NULL;
    CasimirStatus status = casimir_shape_mesh(
        &(CasimirShapeSpec){.type = CASIMIR_MESH, .mesh = coarse, .scale = 1}, size, mesh, error);
    casimir_mesh_destroy(coarse);
    return status;
}

/* Meshes are tried first, since the header of a binary STL file may start with a brace. */
static CasimirStatus mesh_from_file(const char *path, double size, CasimirMesh **mesh,
                                    CasimirError *error) {
    CasimirBytes content, text = {0};
    CasimirStatus status = file_read(path, MESH_FILE_MAX_BYTES, &content, error);
    if (status)
        return status;
    status = casimir_mesh_read(content.data, content.size, mesh, error);
    if (!status && size > 0)
        status = refine(size, mesh, error);
    else if (status == CASIMIR_INVALID &&
             !casimir_text_decode(content.data, content.size, &text, &(CasimirError){0}) &&
             is_json_object(text.data))
        status = mesh_from_shape(path, text.data, size, mesh, error);
    free(text.data);
    free(content.data);
    return status;
}

static CasimirStatus write_mesh(const CasimirMesh *mesh, CasimirMeshFormat format, const char *path,
                                CasimirError *error) {
    CasimirBytes content = {0};
    CasimirStatus status = casimir_mesh_write(mesh, format, &content, error);
    if (status)
        return status;
    FILE *file = fopen(path, "wbe");
    bool is_open = file != NULL;
    bool is_written = is_open && fwrite(content.data, 1, content.size, file) == content.size;
    if ((is_open && fclose(file) != 0) || !is_written)
        status = casimir_fail(error, is_open ? CASIMIR_SYSTEM : CASIMIR_INVALID, NULL,
                              "Cannot write \"%.400s\": %s.", path, strerror(errno));
    free(content.data);
    return status;
}

CasimirStatus command_mesh(const Options *options, CasimirError *error) {
    CasimirMeshFormat format = CASIMIR_MESH_MSH;
    CasimirMesh *mesh = NULL;
    CasimirBytes report = {0};
    CasimirStatus status = options->output ? choose_format(options, &format, error) : CASIMIR_OK;
    if (!status)
        status = is_json_object(options->operand)
                     ? mesh_from_shape("", options->operand, options->mesh_size, &mesh, error)
                     : mesh_from_file(options->operand, options->mesh_size, &mesh, error);
    if (!status && options->output)
        status = write_mesh(mesh, format, options->output, error);
    if (!status)
        status = mesh_report_json(mesh, NULL, &report, error);
    casimir_mesh_destroy(mesh);
    return status ? status : document_print(report, error);
}
