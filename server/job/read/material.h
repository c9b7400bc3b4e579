/* What the readers of materials share. They fail as job/read/field.h describes. */
#ifndef CASIMIR_JOB_READ_MATERIAL_H
#define CASIMIR_JOB_READ_MATERIAL_H

#include "job/optics/columns.h"
#include "job/read/reader.h"

/* An object with a model's parts. Leaves the material's name. */
void read_material_object(Reader *reader, const Field *object, JobMaterial *material);

/* These add the table to a material whose other parts have been read. */
void read_table(Reader *reader, const Field *table, JobMaterial *material);
/* `field` is at fault for the content, and `name` says in messages which file it is. */
void read_table_content(Reader *reader, const Field *field, const char *name, CasimirBytes content,
                        const Layout *layout, JobMaterial *material);

Layout read_columns(const Field *list);

/* Copies a failure of the core, whose pointer is relative to the field. */
void field_adopt(const Field *field, CasimirError *failure);

#endif
