#include "cells/adhesion.h"

/* Rims attract with this share of the energy of faces, so that cells stack. */
static const double EDGE_SHARE = 0.1;

/* Squared cosines, in a rouleau: of 30 degrees between two axes, and of 51 between an axis and the
 * line of centres. */
static const double AXES_ALIGNED = 0.75, STACKED = 0.4;

static double facing(double cosine_a, double cosine_b) {
    return EDGE_SHARE + (1 - EDGE_SHARE) * rl_square(cosine_a * cosine_b);
}

double rl_adhesion_energy(double energy, double range, const rl_ellipsoid *a, const rl_ellipsoid *b,
                          rl_vec3 separation, const rl_contact *contact) {
    const rl_vec3 line = rl_unit(separation);
    const double x = rl_clamp(contact->gap / range, 0, 1);
    return -energy * rl_square(1 - x * x) *
           facing(rl_dot(a->axes.row[0], line), rl_dot(b->axes.row[0], line));
}

rl_wrench rl_adhesion_wrench(double energy, double range, const rl_ellipsoid *a,
                             const rl_ellipsoid *b, rl_vec3 separation, const rl_contact *contact) {
    const rl_vec3 line = rl_unit(separation), axis_a = a->axes.row[0], axis_b = b->axes.row[0];
    const double x = rl_clamp(contact->gap / range, 0, 1), ca = rl_dot(axis_a, line),
                 cb = rl_dot(axis_b, line);
    const double by_gap = -4 * energy * x * (1 - x * x) / range * facing(ca, cb);
    const double by_cosines = 2 * energy * rl_square(1 - x * x) * (1 - EDGE_SHARE) * ca * cb;
    const rl_vec3 sideways =
        rl_add_scaled(rl_add_scaled(rl_scale(cb, axis_a), ca, axis_b), -2 * ca * cb, line);
    return (rl_wrench){.force = rl_add_scaled(rl_scale(by_gap, contact->gradient.force),
                                              by_cosines / rl_norm(separation), sideways),
                       .torque = rl_add_scaled(rl_scale(by_gap, contact->gradient.torque),
                                               by_cosines * cb, rl_cross(axis_a, line))};
}

bool rl_adhesion_is_bond(double range, const rl_ellipsoid *a, const rl_ellipsoid *b,
                         rl_vec3 separation, const rl_contact *contact) {
    const double least = STACKED * rl_dot(separation, separation);
    return contact->gap < range / 2 &&
           rl_square(rl_dot(a->axes.row[0], b->axes.row[0])) > AXES_ALIGNED &&
           rl_square(rl_dot(a->axes.row[0], separation)) > least &&
           rl_square(rl_dot(b->axes.row[0], separation)) > least;
}
