/* The attraction that stacks red cells into rouleaux. */
#ifndef RL_CELLS_ADHESION_H
#define RL_CELLS_ADHESION_H

#include "cells/gay_berne.h"

/* The energy is -E g s. With the gap over the range x, g = (1 - x^2)^2 from 0 to 1. With c the
 * cosine between a cell's axis and the line of centres, s = 0.1 + 0.9 (c_a c_b)^2, since the
 * attraction grows with the area in contact. `separation` points from b to a. */
double rl_adhesion_energy(double energy, double range, const rl_ellipsoid *a, const rl_ellipsoid *b,
                          rl_vec3 separation, const rl_contact *contact);

/* On a. */
rl_wrench rl_adhesion_wrench(double energy, double range, const rl_ellipsoid *a,
                             const rl_ellipsoid *b, rl_vec3 separation, const rl_contact *contact);

/* Whether two are neighbours in a rouleau: within half the range, with their axes within 30 degrees
 * of each other and 51 of the line of centres. */
bool rl_adhesion_is_bond(double range, const rl_ellipsoid *a, const rl_ellipsoid *b,
                         rl_vec3 separation, const rl_contact *contact);

#endif
