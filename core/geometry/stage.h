/* A scene's bodies, as they stand at one sweep point. */
#ifndef CASIMIR_GEOMETRY_STAGE_H
#define CASIMIR_GEOMETRY_STAGE_H

#include "geometry/distance/figure.h"

typedef struct Stage {
    const CasimirSceneSpec *spec;
    const Figure *const *figures; /* for each body */
    CasimirPlacement *placements;
} Stage;

static inline PlacedFigure stage_body(const Stage *stage, size_t body) {
    return (PlacedFigure){stage->figures[body], &stage->placements[body]};
}

/* A body's name for a message, cut short between characters to leave room for the advice. */
typedef struct Label {
    char text[84];
} Label;
Label stage_label(const Stage *stage, size_t body);

#endif
