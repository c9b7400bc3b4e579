/* A physics is a description: the unknowns that a wall takes, and the forms that join them. The
 * assembly, the factors and the log-determinant serve all alike. */
#ifndef CASIMIR_PHYSICS_PHYSICS_H
#define CASIMIR_PHYSICS_PHYSICS_H

#include "assembly/wave_form.h"
#include "casimir/scene.h"
#include "materials/material.h"
#include "physics/calibration.h"
#include "physics/images.h"

/* What a body, or the plane, is to the field. Each physics reads what it needs of it. */
typedef struct Wall {
    CasimirBoundary boundary;
    const Material *material;
    Layers layers;
} Wall;

/* Whether, as a plane, it reflects all waves alike, so that it has a single image. */
static inline bool wall_is_mirror(const Wall *wall) {
    return material_is_perfect(wall->material) && wall->layers.count == 0;
}

typedef struct Unknowns {
    SpaceKind space;
    int positive_parts; /* the own block is positive on so many leading parts, and then negative */
} Unknowns;

/* One of the two bodies that a form joins. */
typedef struct Party {
    const Wall *wall;
    double radius;
    bool has_cycles;
} Party;

/* For an own block both parties are the same, and the distance is 0. */
typedef struct Encounter {
    int dimension;
    double k;
    const Material *medium;
    double accuracy; /* the relative error in Xi that the form's integrals will leave */
    Party parties[2];
    double distance;    /* between their centres */
    const Wall *mirror; /* if not NULL, the second is seen in this plane: its mesh is reflected */
    const Image *image; /* NULL, or one of that plane's, if it is no mirror. Its normal is then z */
} Encounter;

enum { MAX_OWN_FORMS = 2 };

typedef struct Physics {
    const char *name; /* which enters the cache's keys */
    Unknowns (*unknowns)(const Wall *wall);
    /* The own block is the sum of these, one for each region that the body's currents radiate in.
     * Returns their number. */
    size_t (*own_forms)(const Encounter *encounter, Form forms[MAX_OWN_FORMS]);
    void (*coupling_form)(const Encounter *encounter, Form *form);
    /* For a plane that is no mirror: the amplitudes of the waves that the first party sends to it.
     * NULL if every plane is a mirror. */
    void (*wave_form)(const Encounter *encounter, WaveForm *form);
    /* Near an edge, densities grow like distance^(exponent - 1). It is given pi over the angle that
     * the field fills, which is the exponent on an ideal wall. */
    double (*edge_exponent)(const Wall *wall, const Material *medium, double ideal);
    const Calibration *(*calibration)(const Wall *wall);
} Physics;

extern const Physics PHYSICS_SCALAR, PHYSICS_CYLINDERS, PHYSICS_MAXWELL;

/* The rate at which the field decays in a material. */
static inline double physics_decay(const Material *material, double k) {
    return material_is_vacuum(material) ? k : sqrt(material_kappa_squared(material, k));
}

#endif
