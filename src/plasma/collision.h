/* The collision of one vector of nodes, for the builds of the step kernel. */
#ifndef RL_PLASMA_COLLISION_H
#define RL_PLASMA_COLLISION_H

#include "base/simd.h"
#include "lattice/d3q19.h"

/* The rates 1 / tau of the parts of the populations that are even and odd in velocity. */
typedef struct {
    rl_pack even, odd;
} rl_rates;

/* c_q . v. The direction is a constant once loops are unrolled, so only the additions remain. */
RL_INLINE rl_pack rl_along(int q, const rl_pack v[3]) {
    rl_pack sum = -rl_splat(0); /* adding to minus zero is exact, and so compiles to nothing */
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        sum = rl_c[q][k] > 0 ? sum + v[k] : rl_c[q][k] < 0 ? sum - v[k] : sum;
    return sum;
}

/* Two relaxation times (Ginzburg et al. 2008) towards the incompressible equilibrium of He and Luo
 * (1997), with the force term of Guo et al. (2002) split into its even and odd parts. Gives the
 * velocity, which includes half the force, and returns its square. */
RL_INLINE rl_pack rl_collide(rl_pack f[RL_Q], const rl_pack force[3], rl_rates rate, rl_pack u[3]) {
    const rl_real half = 0.5F;
    rl_pack density[2] = {f[0], -rl_splat(0)};
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        u[k] = half * force[k];
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_pack sum = f[q] + f[q + 1], difference = f[q] - f[q + 1];
        f[q] = sum;
        f[q + 1] = difference;
        density[q / 2 % 2] += sum;
        RL_UNROLL
        for (int k = 0; k < 3; k++)
            u[k] = rl_c[q][k] > 0 ? u[k] + difference : rl_c[q][k] < 0 ? u[k] - difference : u[k];
    }

    /* Equilibrium and force enter only as (c . u)(c . even) and as c . odd. */
    rl_pack even[3], odd[3];
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        even[k] = (rl_real)4.5 * rate.even * u[k] + (9 - (rl_real)4.5 * rate.even) * force[k];
        odd[k] = 3 * rate.odd * u[k] + (3 - (rl_real)1.5 * rate.odd) * force[k];
    }
    const rl_pack isotropic =
        rate.even * (density[0] + density[1]) -
        (u[0] * even[0] + u[1] * even[1] + u[2] * even[2]) * (rl_real)(1.0 / 3);
    const rl_pack keep_even = half - half * rate.even, keep_odd = half - half * rate.odd;

    f[0] = (1 - rate.even) * f[0] + (rl_real)rl_weight(0) * isotropic;
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_real weight = (rl_real)rl_weight(q);
        const rl_pack plus =
            keep_even * f[q] + weight * (isotropic + rl_along(q, u) * rl_along(q, even));
        const rl_pack minus = keep_odd * f[q + 1] + weight * rl_along(q, odd);
        f[q] = plus + minus;
        f[q + 1] = plus - minus;
    }
    return u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
}

#endif
