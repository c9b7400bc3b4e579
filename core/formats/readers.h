/* The file readers. Each fills a soup, and fails through its scanner. */
#ifndef CASIMIR_FORMATS_READERS_H
#define CASIMIR_FORMATS_READERS_H

#include "casimir/key.h"
#include "formats/soup.h"

/* Tells the format from the content and runs its reader. Release the soup even after a failure. */
CasimirStatus soup_read(const void *data, size_t size, Soup *soup, CasimirError *error);

/* A probe says whether the content is of its format: text, or bytes if in.binary is set. */
bool comsol_probe(Scanner in);
bool gzip_probe(Scanner in);
bool msh_probe(Scanner in);
bool nastran_probe(Scanner in);
bool obj_probe(Scanner in);
bool off_probe(Scanner in);
bool ply_probe(Scanner in);
bool stl_probe(Scanner in);
bool vtk_probe(Scanner in);

void comsol_read(Scanner *in, Soup *soup);
void msh_read(Scanner *in, Soup *soup);
void nastran_read(Scanner *in, Soup *soup);
void obj_read(Scanner *in, Soup *soup);
void off_read(Scanner *in, Soup *soup);
void ply_read(Scanner *in, Soup *soup);
void stl_read(Scanner *in, Soup *soup);
void vtk_read(Scanner *in, Soup *soup);

/* Whether bytes that no probe knows may be a binary STL file whose length is wrong. */
bool stl_is_plausible(Scanner in);

/* The caller frees content->data whatever the outcome. */
CasimirStatus gzip_inflate(const void *data, size_t size, CasimirBytes *content,
                           CasimirError *error);

/* For a format that we know and do not read, what completes "This is"; NULL for others. */
const char *foreign_advice(Scanner in);

#endif
