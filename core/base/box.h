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

static inline Box box_with(Box box, Vec3 p) {
    return (Box){{smaller(box.least.x, p.x), smaller(box.least.y, p.y), smaller(box.least.z, p.z)},
                 {larger(box.most.x, p.x), larger(box.most.y, p.y), larger(box.most.z, p.z)}};
}

static inline Vec3 box_centre(Box box) {
    return vec3_lerp(box.least, box.most, 0.5);
}

static inline bool box_holds(Box box, Vec3 p, double margin) {
    return p.x >= box.least.x - margin && p.y >= box.least.y - margin &&
           p.z >= box.least.z - margin && p.x <= box.most.x + margin &&
           p.y <= box.most.y + margin && p.z <= box.most.z + margin;
}

#endif
