/* What the readers of a job's parts share. They fail as job/read/field.h describes. */
#ifndef CASIMIR_JOB_READ_READER_H
#define CASIMIR_JOB_READ_READER_H

#include "base/texts.h"
#include "job/job.h"
#include "job/read/field.h"

/* A component or a group of a mesh file, chosen by some body. */
typedef struct MeshPart {
    const CasimirMesh *whole;
    const char *group; /* NULL for a component */
    int component;
    CasimirMesh *mesh;
} MeshPart;

/* All that a Job owns beside its text and mesh files. */
typedef struct JobStorage {
    cJSON *document; /* the job's strings point into it */
    void **blocks;
    size_t block_count, block_capacity;
    MeshPart *parts;
    size_t part_count, file_capacity;
    CasimirScene *scene;
    CasimirStudy *study;
    Texts warnings;
} JobStorage;

typedef struct NamedBody {
    const char *name;
    size_t index;
} NamedBody;

typedef struct Reader {
    Job *job;
    const JobEnvironment *environment;
    CasimirError *error;
    CasimirBody *bodies;
    NamedBody *bodies_by_name; /* sorted */
    size_t defined_count;      /* of the job's first materials, which "materials" names */
} Reader;

/* A zeroed array that the job owns; NULL if this or anything earlier failed. */
void *reader_allocate(Reader *reader, size_t count, size_t item_size);

void read_bodies(Reader *reader, const Field *root);
void read_shape(Reader *reader, const Field *shape, CasimirShapeSpec *spec);
void read_lone_shape(Reader *reader, const Field *shape);
void read_sweeps(Reader *reader, const Field *root);
void read_settings(Reader *reader, const Field *root);
void read_materials(Reader *reader, const Field *root); /* after the bodies and the settings */
void read_lone_material(Reader *reader, const Field *root);
void read_lone_table(Reader *reader, const char *name, CasimirBytes content, const char *columns);

/* The file or upload that a text field names, or NULL on failure. Valid until the next call. */
JobMeshFile *fetch_named_file(Reader *reader, const Field *field, JobMeshKind kind);

/* Checks how a mesh shape names its mesh. Loading waits until the whole job is known to be well
 * formed, since it may take seconds. */
void check_mesh_shape(Reader *reader, const Field *shape);
void load_meshes(Reader *reader, const Field *root);
const CasimirMesh *load_mesh_shape(Reader *reader, const Field *shape);

/* The index of the body that has this name; `field` is at fault if none has. */
size_t find_body(Reader *reader, const Field *field, const char *name);

/* With one entry for each of the job's dimensions. */
void read_vector(const Reader *reader, const Field *object, const char *key, double vector[3]);

/* The object's "axis", which in two dimensions is z and is not written. */
void read_axis(const Reader *reader, const Field *object, double axis[3]);

/* The object's "position" and "rotation", where it has them. */
CasimirMove read_move(const Reader *reader, const Field *object);

/* A list of numbers, or a range that stands for one. */
const double *read_values(Reader *reader, const Field *field, size_t most, size_t *count);

#endif
