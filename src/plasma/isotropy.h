/* D3Q19 lacks the moments xxyz and has the wrong xxxx, so advection has an error of third order
 * that depends on the direction. In a fast pipe oblique to the lattice it pushes the core to one
 * side. The equilibrium's moments xxyy are free, and gain
 *
 *   (ACROSS u_z^2 (u_x^2 + u_y^2) + WITHIN u_x^2 u_y^2) / u^2.
 *
 * That is half of what makes the push least, in the mean square over all directions of a parallel
 * flow. With more, short waves would grow sooner in an oblique flow than they do along an axis,
 * where it adds nothing. */
#ifndef RL_PLASMA_ISOTROPY_H
#define RL_PLASMA_ISOTROPY_H

#include "lattice/d3q19.h"

static const double RL_ISOTROPY_ACROSS = 1, RL_ISOTROPY_WITHIN = -0.3;

/* A u^2 that is negligible. */
static const double RL_ISOTROPY_REST = 1e-16;

/* What that adds to a population's equilibrium is a sum of u_y^2 u_z^2, u_x^2 u_z^2 and
 * u_x^2 u_y^2, over u^2. These are their factors. */
static inline rl_vec3 rl_isotropy_factors(int q) {
    double share = 0.25;
    if (q == 0)
        share = 1;
    else if (q <= RL_FACES)
        share = -0.5;
    rl_vec3 factors = {{0}}; /* from the moments of the planes that hold the direction */
    for (int normal = 0; normal < 3; normal++)
        for (int k = 0; k < 3 && rl_c[q][normal] == 0; k++)
            factors.at[k] += share * (k == normal ? RL_ISOTROPY_WITHIN : RL_ISOTROPY_ACROSS);
    return factors;
}

#endif
