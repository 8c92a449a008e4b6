/* Repulsion between two ellipsoids, or between one and a wall (Melchionna 2011, eqs. 24-28).
 *
 * A contact is a gap and its derivatives; a law turns the gap into a push. Packing uses the same
 * contacts with a gentler law. */
#ifndef RL_CELLS_GAY_BERNE_H
#define RL_CELLS_GAY_BERNE_H

#include "cells/cell.h"

typedef struct {
    double gap;         /* R - sigma; where it is positive, the ellipsoids do not overlap */
    double scale;       /* sigma_min */
    rl_wrench gradient; /* of the gap, by the first body's position and by its rotation */
    /* A velocity gradient L of the first body opens the gap at the rate normal . L lever. */
    rl_vec3 normal, lever;
} rl_contact;

typedef struct {
    double energy; /* epsilon */
    double core;   /* below this rho the force grows no more */
} rl_gay_berne;

/* The potential reaches to a gap of this many scales: 2^(1/6) - 1. */
static const double RL_GAY_BERNE_RANGE = 0.122462048309372981;

/* What tells whether two cells are near, in one cache line. */
typedef struct {
    rl_vec3 position;
    float shape[6];                        /* xx, yy, zz, xy, xz, yz */
    float thinnest, longest, bulk, unused; /* the bulk is a b c */
} rl_hull;

static inline rl_hull rl_hull_of(rl_vec3 position, const rl_ellipsoid *body) {
    const rl_vec3 *a = body->shape.row;
    return (rl_hull){.position = position,
                     .shape = {(float)a[0].x, (float)a[1].y, (float)a[2].z, (float)a[0].y,
                               (float)a[0].z, (float)a[1].z},
                     .thinnest = (float)rl_smallest(body->semi_axes),
                     .longest = (float)rl_largest(body->semi_axes),
                     .bulk = (float)(body->semi_axes.x * body->semi_axes.y * body->semi_axes.z)};
}

/* False only if the gap is more than `range`. It takes no division and no branch. */
static inline bool rl_hulls_are_near(const rl_hull *a, const rl_hull *b, rl_vec3 separation,
                                     float range) {
    float h[6];
    for (int k = 0; k < 6; k++)
        h[k] = a->shape[k] + b->shape[k];
    const float x = (float)separation.x, y = (float)separation.y, z = (float)separation.z;
    const float xx = h[1] * h[2] - h[5] * h[5], xy = h[4] * h[5] - h[3] * h[2],
                xz = h[3] * h[5] - h[4] * h[1];
    const float form = x * (xx * x + 2 * (xy * y + xz * z)) +
                       y * ((h[0] * h[2] - h[4] * h[4]) * y + 2 * (h[3] * h[4] - h[0] * h[5]) * z) +
                       z * z * (h[0] * h[1] - h[3] * h[3]);
    const float squared = x * x + y * y + z * z, within = sqrtf(squared) - range;
    const float two = 2.002F; /* with a margin for single precision */
    return within * fabsf(within) * form <= two * (h[0] * xx + h[3] * xy + h[4] * xz) * squared;
}

/* `separation` points from b to a. Returns false when the gap is beyond both the potential's range
 * and `range`. */
bool rl_contact_pair(const rl_ellipsoid *a, const rl_ellipsoid *b, rl_vec3 separation, double range,
                     rl_contact *contact);

/* The point of the surface, from the centre, that lies farthest along `direction`. */
rl_vec3 rl_ellipsoid_extreme(const rl_ellipsoid *a, rl_vec3 direction);

/* The point `lever` of the surface lies `gap` from a wall whose unit normal points to the fluid. */
rl_contact rl_contact_wall(const rl_ellipsoid *a, rl_vec3 lever, double gap, rl_vec3 normal);

double rl_gay_berne_energy(const rl_gay_berne *potential, const rl_contact *contact);

/* Minus the derivative of the energy by the gap. */
double rl_gay_berne_push(const rl_gay_berne *potential, const rl_contact *contact);

/* The second derivative of the uncapped energy by the gap, at rho = 1 + gap / scale. */
double rl_gay_berne_stiffness(double energy, double scale, double rho);

/* The potential whose force is capped where it would be stiffer than `stiffest`. */
rl_gay_berne rl_gay_berne_capped(double energy, double scale, double stiffest);

/* The largest distance between the centres of two cells that repel each other. */
static inline double rl_gay_berne_cutoff(double largest_semi_axis, double thickest_semi_axis) {
    return 2 * (largest_semi_axis + RL_GAY_BERNE_RANGE * thickest_semi_axis);
}

#endif
