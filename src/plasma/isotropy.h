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

/* What that adds to a population's equilibrium. */
static inline double rl_isotropy_term(int q, rl_vec3 u) {
    const double x = u.x * u.x, y = u.y * u.y, z = u.z * u.z;
    const double products[3] = {y * z, x * z, x * y},
                 all = RL_ISOTROPY_ACROSS * (products[0] + products[1] + products[2]);
    double sum = 0; /* of the moments of the planes that hold the direction */
    for (int normal = 0; normal < 3; normal++)
        if (rl_c[q][normal] == 0)
            sum += all + (RL_ISOTROPY_WITHIN - RL_ISOTROPY_ACROSS) * products[normal];
    double share = 0.25;
    if (q == 0)
        share = 1;
    else if (q <= RL_FACES)
        share = -0.5;
    return share * sum / (x + y + z + RL_ISOTROPY_REST);
}

#endif
