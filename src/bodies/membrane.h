/* An elastic disc in a rigid ring, which is held or shaken along its axis. Lattice units.
 *
 * Its points move along the axis alone, as in linear plate theory. Every rank has all of it. */
#ifndef RL_BODIES_MEMBRANE_H
#define RL_BODIES_MEMBRANE_H

#include "bodies/motion.h"
#include "bodies/plate.h"

/* The fluid sees it at least this thick, so that no link passes through it. */
static const double RL_THINNEST_MEMBRANE = 1.5;

/* The deflections between which a point is clear of the wall. */
typedef struct {
    double low, high;
} rl_room;

typedef struct {
    rl_plate plate;
    rl_vec3 centre;
    rl_mat3 axes; /* the plate's x and y, and the axis */
    double ring_width, ring_thickness;
    double modulus, density;
    double reach;  /* the farthest that it may bend */
    rl_room *room; /* of each free point */
} rl_membrane_design;

/* What the fluid does to a point in a step: the impulse if it keeps its speed, and how much less
 * that is for each unit of speed that it gains. */
typedef struct {
    double impulse, drag;
} rl_push;

/* Shares a push at a foot among its three points. */
static inline void rl_push_add(rl_push *pushes, const rl_foot *foot, rl_push push) {
    for (int k = 0; k < 3; k++) {
        pushes[foot->corner[k]].impulse += foot->weight[k] * push.impulse;
        pushes[foot->corner[k]].drag += foot->weight[k] * push.drag;
    }
}

typedef struct {
    const rl_membrane_design *design;
    double *shape, *rate; /* over the freedoms; the shape from the rim, the rate from rest */
    double *speed;        /* of each point, over the last step */
    double *placed;       /* each point's deflection, as the lattice has it */
    double contact;       /* the size of all the impulse that the wall has given */
    rl_push *pushes;      /* for each point */
    double *gain;         /* of each point's speed, in the last step */
} rl_membrane;

/* It must be freed in any case. */
rl_status rl_membrane_create(const rl_membrane_design *design, rl_membrane *membrane);
void rl_membrane_free(rl_membrane *membrane);

/* How many parts a step is cut into, to be stable. */
double rl_membrane_substeps(const rl_membrane_design *design);

/* Takes a step under `pushes`, in which the rim goes from one deflection to another. */
void rl_membrane_advance(rl_membrane *membrane, double rim_from, double rim_to);

/* Sets `placed` to where it will be after so many steps. Returns false if that is out of reach. */
bool rl_membrane_place(rl_membrane *membrane, double rim, double ahead);

/* The mean over one ring of the mesh, from the rim. */
double rl_membrane_bend(const rl_membrane *membrane, int ring);

/* A fixed point as the membrane sees it. */
typedef struct {
    rl_foot foot;
    float radius, height;
} rl_station;

rl_station rl_membrane_station(const rl_membrane_design *design, rl_vec3 point);

static inline double rl_membrane_wet_thickness(double thickness) {
    return rl_max(thickness, RL_THINNEST_MEMBRANE);
}

/* From the surface as it is placed, along the axis or a radius; negative inside. */
static inline double rl_membrane_distance(const rl_membrane *membrane, const rl_station *at) {
    const rl_membrane_design *d = membrane->design;
    const rl_disc_sizes *sizes = &d->plate.disc.sizes;
    const double off = fabs(at->height - rl_foot_value(&at->foot, membrane->placed)),
                 beyond = at->radius - sizes->radius;
    const double sheet =
        rl_max(rl_max(off - rl_membrane_wet_thickness(rl_disc_thickness(sizes, at->radius)) / 2,
                      beyond - d->ring_width),
               sizes->tip_radius > 0 ? sizes->tip_radius - at->radius : -HUGE_VAL);
    return rl_min(sheet,
                  rl_max(off - d->ring_thickness / 2, rl_max(-beyond, beyond - d->ring_width)));
}

#endif
