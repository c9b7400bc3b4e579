/* casimir mesh: reports on a mesh or a shape, and writes it for Gmsh or ParaView. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "commands/commands.h"
#include "job/documents.h"
#include "job/files.h"

static bool is_gltf(const char *json) {
    return strstr(json, "\"asset\"") && strstr(json, "\"accessors\"");
}

/* output may be NULL. */
static CasimirStatus protect_input(const char *input, const char *output, CasimirError *error) {
    struct stat a, b;
    bool exists = !(strcmp(input, "-") ? stat(input, &a) : fstat(STDIN_FILENO, &a));
    if (exists && output && !stat(output, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "--output would replace the input. Give another name.");
    return CASIMIR_OK;
}

static CasimirStatus choose_format(const char *output, CasimirMeshFormat *format,
                                   CasimirError *error) {
    static const char *const ENDINGS[] = {
        [CASIMIR_MESH_MSH] = ".msh", [CASIMIR_MESH_STL] = ".stl", [CASIMIR_MESH_VTK] = ".vtk"};
    const char *ending = strrchr(output, '.');
    for (size_t i = 0; ending && i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        if (!strcasecmp(ending, ENDINGS[i])) {
            *format = (CasimirMeshFormat)i;
            return CASIMIR_OK;
        }
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "--output needs a name that ends in .msh, .stl or .vtk.");
}

static CasimirStatus mesh_from_shape(const char *path, const char *text, const Options *options,
                                     CasimirMesh **mesh, CasimirError *error) {
    Job *job = NULL;
    CasimirStatus status = shape_parse_beside(path, text, &job, error);
    if (!status && job->mesh_file_count) {
        char *input = path_beside(path, job->mesh_files[0].name);
        status = input ? protect_input(input, options->output, error) : fail_no_memory(error);
        free(input);
    }
    if (!status)
        status =
            casimir_shape_mesh(&job->scene_spec.bodies[0].shape, options->mesh_size, mesh, error);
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
static CasimirStatus mesh_from_file(const Options *options, CasimirMesh **mesh,
                                    CasimirError *error) {
    const char *path = options->operand;
    CasimirBytes content, text = {0};
    if (protect_input(path, options->output, error) ||
        file_read(path, MESH_FILE_MAX_BYTES, &content, error))
        return error->status;
    CasimirStatus status = casimir_mesh_read(content.data, content.size, mesh, error);
    if (!status && options->mesh_size > 0)
        status = refine(options->mesh_size, mesh, error);
    else if (status == CASIMIR_INVALID &&
             !casimir_text_decode(content.data, content.size, &text, &(CasimirError){0}) &&
             is_json_object(text.data) && !is_gltf(text.data))
        status = mesh_from_shape(path, text.data, options, mesh, error);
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
    CasimirStatus status =
        options->output ? choose_format(options->output, &format, error) : CASIMIR_OK;
    if (!status)
        status = is_json_object(options->operand)
                     ? mesh_from_shape("", options->operand, options, &mesh, error)
                     : mesh_from_file(options, &mesh, error);
    if (!status && options->output)
        status = write_mesh(mesh, format, options->output, error);
    if (!status)
        status = mesh_report_json(mesh, NULL, &report, error);
    casimir_mesh_destroy(mesh);
    return status ? status : document_print(report, error);
}
