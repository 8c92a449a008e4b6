/* The velocity gradient on a run, to second order also beside a wall. Lattice units. */
#ifndef RL_PLASMA_GRADIENT_H
#define RL_PLASMA_GRADIENT_H

#include "plasma/plasma.h"

typedef struct {
    double of[3][3][RL_LONGEST_RUN]; /* du_i / dx_j */
} rl_run_gradient;

/* The ghosts of `velocity` must be current, and it must be zero on solid nodes. `wall_share` is the
 * plasma's, from when it had that velocity. */
void rl_plasma_gradient(const rl_plasma *plasma, const rl_field *velocity, double wall_share,
                        const rl_run *run, rl_run_gradient *gradient);

typedef struct {
    double distance, value;
} rl_beside;

/* The slope at a node, from what is known at a distance on either side: that of a parabola, or of
 * the chord if the flow is unresolved, since a parabola's then depends on where the wall cuts the
 * link. */
double rl_slope_between(const rl_plasma *plasma, rl_beside behind, double here, rl_beside ahead);

#endif
