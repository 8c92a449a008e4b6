/* A cell that deforms affinely, and returns its stress to the plasma as a force dipole.
 * docs/elastic.md has the equations. */
#ifndef RL_CELLS_AFFINE_H
#define RL_CELLS_AFFINE_H

#include "cells/coupling.h"

/* The kernel's half-widths over the semi-axes. With it a sphere that resists strain has Einstein's
 * stresslet: it has the variance of Lomholt and Maxey's (2003) envelope for a dipole. */
static const double RL_AFFINE_KERNEL = 1.25;

static inline double rl_widening(const rl_kind *kind) {
    return rl_deforms(kind) ? RL_AFFINE_KERNEL : 1;
}

/* The state of a cell at rest in a shape. */
rl_deformation rl_deformation_at_rest(rl_vec3 semi_axes);

/* As rl_coupling_kick. `squeeze` is the dipole of the contacts, of which only the symmetric part
 * counts: `applied` has their torque. */
void rl_affine_kick(const rl_coupling *coupling, const rl_kind *kind, const rl_local_flow *flow,
                    const rl_ellipsoid *body, const rl_wrench *applied, const rl_mat3 *squeeze,
                    rl_cell *cell);

/* Moves and deforms it for a time, keeping its volume and its angular momentum. Its semi-axes are
 * then in rising order. */
void rl_affine_drift(rl_cell *cell, double time);

#endif
