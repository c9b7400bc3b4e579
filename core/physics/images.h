/* A layered plane as a line of images (Chow, Yang, Fang and Howard, 1991).
 *
 * An image that lies `depth` below a mirror's reflects each wave exp(i q . x - w z) by
 * exp(-w depth). At an imaginary frequency the plane's coefficients are analytic for Re w > kappa,
 * so a dozen such real exponentials give them to five digits, with no cancellation to speak of. */
#ifndef CASIMIR_PHYSICS_IMAGES_H
#define CASIMIR_PHYSICS_IMAGES_H

#include "materials/reflection.h"

/* The functions of q that the images sum to. The excess is (te + tm) / q^2: zero on a mirror, and
 * finite at q = 0 where kappa is not. */
typedef enum Response {
    RESPONSE_TE,
    RESPONSE_TM,
    RESPONSE_W_EXCESS, /* w times the excess */
    RESPONSE_EXCESS,   /* left at zero where kappa is */
    RESPONSE_COUNT
} Response;

typedef struct Image {
    double depth;
    double strengths[RESPONSE_COUNT];
    double share;      /* the most that it gives of any response, relative to that */
    bool is_te_weaker; /* on the whole, for the plane */
} Image;

enum { MAX_IMAGES = 64 };

typedef struct Images {
    size_t count;
    Image items[MAX_IMAGES];
    double error; /* relative */
} Images;

/* No two points' heights add up to less than `height`, and none lies farther than `extent` from
 * another's mirror image. The error exceeds the accuracy only if no line of images meets it. False
 * if memory ran out. */
bool images_find(const Reflector *reflector, double height, double extent, double accuracy,
                 Images *images);

#endif
