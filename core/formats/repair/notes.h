/* The sentences of a mesh report's repairs and warnings. */
#ifndef CASIMIR_FORMATS_REPAIR_NOTES_H
#define CASIMIR_FORMATS_REPAIR_NOTES_H

#include "base/texts.h"
#include "base/vec3.h"

/* Adds the sentence "<opening> <count> <noun><ending>", unless the count is 0. `nouns` is the
 * singular and the plural with a bar between them. */
void note_count(Texts *notes, const char *opening, size_t count, const char *nouns,
                const char *ending);
/* The same, ending with where the first of them is. */
void note_place(Texts *notes, const char *opening, size_t count, const char *nouns, Vec3 place);

#endif
