/* The shadow integral in one plane that holds the direction of travel, z. The bodies are segments
 * there. Along z, each space between a segment of one body and the next of the other counts. */
#ifndef CASIMIR_PROXIMITY_SECTION_H
#define CASIMIR_PROXIMITY_SECTION_H

#include "proximity/plate_law.h"

typedef struct Segment {
    double y[2], z[2]; /* y ascends */
    bool moves;        /* it belongs to the body that travels */
} Segment;

typedef struct Section {
    Segment *segments; /* the caller's, with room for all that are added */
    size_t count;
} Section;

/* Its ends may come in either order. */
void section_add(Section *section, Segment segment);

/* Empties the section. The force is that on the moving body, along z. */
CasimirProximity section_integrate(Section *section, PlateLaw *law);

#endif
