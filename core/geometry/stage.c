#include "geometry/stage.h"

#include <stdio.h>
#include <string.h>

Label stage_label(const Stage *stage, size_t body) {
    const char *name = stage->spec->bodies[body].name;
    Label label;
    int end = sizeof label.text - sizeof "...";
    if (snprintf(label.text, sizeof label.text, "%s", name) < (int)sizeof label.text)
        return label;
    while (end > 0 && ((unsigned char)name[end] & 0xC0) == 0x80)
        end--;
    memcpy(label.text + end, "...", sizeof "...");
    return label;
}
