#include "formats/repair/notes.h"

#include <stdio.h>
#include <string.h>

#include "formats/text.h"

void note_count(Texts *notes, const char *opening, size_t count, const char *nouns,
                const char *ending) {
    int singular = (int)strcspn(nouns, "|");
    if (count == 1)
        texts_add(notes, "%s 1 %.*s%s", opening, singular, nouns, ending);
    else if (count)
        texts_add(notes, "%s %zu %s%s", opening, count, nouns + singular + 1, ending);
}

void note_place(Texts *notes, const char *opening, size_t count, const char *nouns, Vec3 place) {
    char ending[128];
    snprintf(ending, sizeof ending, "%s at %s.", count == 1 ? "," : ", the first",
             phrase_of_point(place).text);
    note_count(notes, opening, count, nouns, ending);
}
