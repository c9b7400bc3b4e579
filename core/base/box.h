/* Boxes along the axes. */
#ifndef CASIMIR_BASE_BOX_H
#define CASIMIR_BASE_BOX_H

#include <stdbool.h>

#include "base/numbers.h"
#include "base/vec3.h"

typedef struct Box {
    Vec3 least, most;
} Box;

#define EMPTY_BOX ((Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline Box box_at(Vec3 p) {
    return (Box){p, p};
}

static inline Box box_union(Box a, Box b) {
    return (Box){{min(a.least.x, b.least.x), min(a.least.y, b.least.y), min(a.least.z, b.least.z)},
                 {max(a.most.x, b.most.x), max(a.most.y, b.most.y), max(a.most.z, b.most.z)}};
}

static inline Box box_with(Box box, Vec3 p) {
    return box_union(box, box_at(p));
}

static inline Box box_widened(Box box, double margin) {
    Vec3 margins = {margin, margin, margin};
    return (Box){vec3_sub(box.least, margins), vec3_add(box.most, margins)};
}

static inline Vec3 box_centre(Box box) {
    return vec3_lerp(box.least, box.most, 0.5);
}

/* From the centre to the greatest corner. */
static inline Vec3 box_half(Box box) {
    return vec3_scale(vec3_sub(box.most, box.least), 0.5);
}

static inline bool box_holds(Box outer, Box inner) {
    return outer.least.x <= inner.least.x && outer.least.y <= inner.least.y &&
           outer.least.z <= inner.least.z && outer.most.x >= inner.most.x &&
           outer.most.y >= inner.most.y && outer.most.z >= inner.most.z;
}

/* Touching counts. It takes one branch, as no predictor could follow six. */
static inline bool boxes_meet(Box a, Box b) {
    Vec3 above = vec3_sub(a.least, b.most), below = vec3_sub(b.least, a.most);
    return max(max(max(above.x, below.x), max(above.y, below.y)), max(above.z, below.z)) <= 0;
}

#endif
