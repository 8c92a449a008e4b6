/* The collision of one vector of nodes, for the builds of the step kernel. */
#ifndef RL_PLASMA_COLLISION_H
#define RL_PLASMA_COLLISION_H

#include "base/simd.h"
#include "plasma/isotropy.h"

/* The rates 1 / tau of the parts of the populations that are even and odd in velocity. */
typedef struct {
    rl_pack even, odd;
} rl_rates;

/* c_q . v. The direction is a constant once loops are unrolled, so only the additions remain. */
RL_INLINE rl_pack rl_along(int q, const rl_pack v[3]) {
    rl_pack sum = -rl_splat(0); /* adding to minus zero is exact, and so compiles to nothing */
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        if (rl_c[q][k] > 0)
            sum += v[k];
        else if (rl_c[q][k] < 0)
            sum -= v[k];
    }
    return sum;
}

/* A node's populations as the sums and differences of opposite pairs, in slots q and q + 1, and
 * their first moments. The velocity includes half the force. */
typedef struct {
    rl_pack f[RL_Q];
    rl_pack force[3], density, u[3];
    rl_pack carrier[3]; /* the velocity that carries momentum: u, but in a rotating frame */
} rl_nodes;

RL_INLINE void rl_take_moments(rl_nodes *n) {
    rl_pack density[2] = {n->f[0], -rl_splat(0)};
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        n->u[k] = (rl_real)0.5 * n->force[k];
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_pack sum = n->f[q] + n->f[q + 1], difference = n->f[q] - n->f[q + 1];
        n->f[q] = sum;
        n->f[q + 1] = difference;
        density[q / 2 % 2] += sum;
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            if (rl_c[q][k] > 0)
                n->u[k] += difference;
            else if (rl_c[q][k] < 0)
                n->u[k] -= difference;
        }
    }
    n->density = density[0] + density[1];
    memcpy(n->carrier, n->u, sizeof n->u);
}

/* See RL_FRAME_SHARE. The second round takes in the half of the force that is part of the velocity.
 * `crossing` is brought from the last step to this. */
RL_INLINE void rl_enter_frame(rl_nodes *n, rl_pack share, const rl_pack w[3],
                              const rl_pack slope[3], const rl_real spin[3], rl_pack *crossing) {
    const rl_pack before = *crossing;
    rl_pack force[3] = {0};
    RL_UNROLL
    for (int round = 0; round < 2; round++) {
        rl_pack arm[3];
        *crossing = rl_splat(0);
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            const rl_pack u = n->u[k] + force[k] / 2;
            arm[k] = share * (share * w[k] - 2 * u);
            *crossing += u * slope[k];
        }
        RL_UNROLL
        for (int k = 0; k < 3; k++)
            force[k] = spin[(k + 1) % 3] * arm[(k + 2) % 3] - spin[(k + 2) % 3] * arm[(k + 1) % 3] -
                       (before + *crossing) / 2 * w[k];
    }
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        n->force[k] += force[k];
        n->u[k] += force[k] / 2;
        n->carrier[k] = n->u[k] - share * w[k];
    }
}

/* Two relaxation times (Ginzburg et al. 2008) towards the incompressible equilibrium of He and Luo
 * (1997), with the force term of Guo et al. (2002) split into its even and odd parts. */
RL_INLINE void rl_collide_trt(rl_nodes *n, rl_rates rate) {
    const rl_real half = 0.5F;
    const rl_pack *u = n->u;
    /* Equilibrium and force enter only as (c . u)(c . even) and as c . odd. These carry the weight
     * of a diagonal, which is half that of a face. */
    const rl_real weight = (rl_real)rl_weight(RL_Q - 1);
    const rl_pack of_even = (rl_real)4.5 * weight * rate.even, of_odd = 3 * weight * rate.odd;
    rl_pack even[3], odd[3];
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        even[k] = of_even * u[k] + (9 * weight - of_even) * n->force[k];
        odd[k] = of_odd * u[k] + (3 * weight - half * of_odd) * n->force[k];
    }
    const rl_pack isotropic =
        weight * rate.even * n->density -
        (u[0] * even[0] + u[1] * even[1] + u[2] * even[2]) * (rl_real)(1.0 / 3);
    const rl_pack keep_even = half - half * rate.even, keep_odd = half - half * rate.odd;

    n->f[0] = (1 - rate.even) * n->f[0] + 12 * isotropic;
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_real times = q <= RL_FACES ? 2 : 1;
        const rl_pack plus =
            keep_even * n->f[q] + times * (isotropic + rl_along(q, u) * rl_along(q, even));
        const rl_pack minus = keep_odd * n->f[q + 1] + times * rl_along(q, odd);
        n->f[q] = plus + minus;
        n->f[q + 1] = plus - minus;
    }
}

/* The departure of the momentum flux from equilibrium, without its trace. */
typedef struct {
    rl_pack normal[3]; /* xx, yy, zz */
    rl_pack shear[3];  /* xy, xz, yz */
} rl_flux;

RL_INLINE rl_flux rl_flux_of(const rl_nodes *n) {
    const rl_real half = 0.5F;
    const rl_pack *f = n->f, *u = n->carrier, *force = n->force;
    const rl_pack planes[3] = {f[7] + f[9], f[11] + f[13], f[15] + f[17]};
    rl_flux flux = {
        {f[1] + planes[0] + planes[1], f[3] + planes[0] + planes[2], f[5] + planes[1] + planes[2]},
        {f[7] - f[9], f[11] - f[13], f[15] - f[17]}};
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        const int a = k / 2, b = (k + 3) / 2;
        flux.normal[k] += u[k] * (force[k] - u[k]);
        flux.shear[k] += u[a] * (half * force[b] - u[b]) + half * force[a] * u[b];
    }
    const rl_pack mean = (flux.normal[0] + flux.normal[1] + flux.normal[2]) * (rl_real)(1.0 / 3);
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        flux.normal[k] -= mean;
    return flux;
}

/* 2 P:P */
RL_INLINE rl_pack rl_flux_squared(const rl_flux *flux) {
    const rl_pack *n = flux->normal, *s = flux->shear;
    return 2 * (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]) +
           4 * (s[0] * s[0] + s[1] * s[1] + s[2] * s[2]);
}

/* What isotropy.h adds on each diagonal of the planes xy, xz and yz. */
RL_INLINE void rl_isotropy_terms(const rl_pack u[3], rl_pack added[3]) {
    const rl_real across_plane = (rl_real)RL_ISOTROPY_ACROSS,
                  within_plane = (rl_real)RL_ISOTROPY_WITHIN, least = (rl_real)RL_ISOTROPY_REST;
    const rl_pack x = u[0] * u[0], y = u[1] * u[1], z = u[2] * u[2];
    const rl_pack quarter = (rl_real)0.25 / (x + y + z + least);
    const rl_pack products[3] = {x * y, x * z, y * z};
    const rl_pack all = across_plane * (products[0] + products[1] + products[2]);
    RL_UNROLL
    for (int plane = 0; plane < 3; plane++)
        added[plane] = quarter * (all + (within_plane - across_plane) * products[plane]);
}

/* Rebuilds the populations from density, momentum and shear stress alone (Latt and Chopard 2006).
 * All else, the bulk stress too, relaxes at once, which damps what grows near tau = 1/2. The
 * equilibrium's fourth moments are those of a Maxwellian: with the usual ones, the flow along one
 * axis stirs the plane across it, and a round jet dies early. The stress keeps the usual ones,
 * since with a Maxwellian's, short waves grow in fluid at rest below tau = 0.501. */
RL_INLINE void rl_collide_regularised(rl_nodes *n, const rl_flux *flux, rl_pack rate,
                                      const rl_pack isotropy[3]) {
    const rl_real half = 0.5F;
    const rl_pack *u = n->carrier, *force = n->force, keep = 1 - rate;
    const rl_real weight = (rl_real)rl_weight(RL_Q - 1), third = (rl_real)(1.0 / 3);
    /* All of these carry the weight of a diagonal, which is half that of a face. */
    const rl_pack viscous = (rl_real)4.5 * weight * keep;
    rl_pack normal[3], shear[3], odd[3];
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        const int a = k / 2, b = (k + 3) / 2;
        normal[k] = 3 * weight * u[k] * (u[k] + force[k]);
        shear[k] = keep * flux->shear[k] + u[a] * (u[b] + half * force[b]) + half * force[a] * u[b];
        odd[k] = 3 * weight * (n->u[k] + half * force[k]);
    }
    const rl_pack trace = normal[0] + normal[1] + normal[2], density = weight * n->density,
                  added = isotropy[0] + isotropy[1] + isotropy[2];
    rl_pack own[3]; /* what the faces along an axis gain, and the plane across it loses */
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        own[k] = normal[k] + viscous * flux->normal[k];
    n->f[0] = 12 * (density + third * (added - trace));
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const int plane = (q - RL_FACES - 1) / 4, axis = q / 2;
        rl_pack even;
        if (q <= RL_FACES)
            even = 2 * (density - trace - added + normal[axis] + isotropy[2 - axis] + own[axis]);
        else
            even = density + trace + isotropy[plane] - own[2 - plane] +
                   (rl_real)(q % 4 == 3 ? 9 : -9) * weight * shear[plane];
        n->f[q] = even + (rl_real)(q <= RL_FACES ? 2 : 1) * rl_along(q, odd);
        n->f[q + 1] = even - (rl_real)(q <= RL_FACES ? 2 : 1) * rl_along(q, odd);
    }
}

#endif
