/* The wall model at one node, for the vessel and for bodies. Lattice units.
 *
 * Where the boundary layer is thinner than a node, the wall's links move with the fluid along the
 * true surface, so that the lattice's steps are no roughness. They return the shear stress with its
 * sign changed, which continues the node's velocity gradient into the wall. So they take no
 * momentum along the wall but the friction of a wall law. It keeps no state. */
#ifndef RL_PLASMA_WALL_MODEL_H
#define RL_PLASMA_WALL_MODEL_H

#include "plasma/populations.h"

/* Whether a node's links meet the wall as they would a plane. Those in `open` pass through an
 * opening. */
bool rl_wall_is_flat(uint32_t links, uint32_t open, rl_vec3 normal, double distance);

/* Bit q of `links` says that link q meets the wall. `rotation` is the angular velocity of a body
 * here or opposite. */
rl_wall_side rl_wall_side_of(const rl_plasma *plasma, uint32_t links, rl_vec3 normal,
                             double distance, rl_vec3 rotation);

/* What a node sent in the last step. */
typedef struct {
    rl_vec3 velocity, carrier; /* the second as a rotating frame sees it */
    double flux[6]; /* beyond equilibrium's, without a trace or a part along the normal: xx, yy, zz,
                          xy, xz, yz */
} rl_sent;

/* `f` is the plasma's populations, with a precision that is known when compiling. */
static inline __attribute__((always_inline)) rl_sent rl_sent_by(const rl_plasma *plasma,
                                                                const rl_field *f,
                                                                const rl_run *run, int offset,
                                                                const rl_wall_side *side) {
    rl_sent sent = {0};
    double *flux = sent.flux;
#pragma GCC unroll 9
    for (int q = 1; q < RL_Q; q += 2) {
        const double a = rl_field_at(f, rl_plasma_sent_slot(plasma, run, q) + (size_t)offset),
                     b = rl_field_at(f, rl_plasma_sent_slot(plasma, run, q + 1) + (size_t)offset);
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const int product = rl_c[q][k / 2] * rl_c[q][(k + 3) / 2];
            sent.velocity.at[k] += rl_c[q][k] ? rl_c[q][k] * (a - b) : -0.0;
            flux[k] += rl_c[q][k] ? a + b : -0.0;
            flux[3 + k] += product ? product * (a + b) : -0.0;
        }
    }
    sent.carrier =
        rl_sub(sent.velocity, rl_plasma_frame_velocity(plasma, rl_run_start(run) + offset));
    const rl_vec3 u = sent.carrier, n = rl_wall_normal(side);
    const double mean = (flux[0] + flux[1] + flux[2] - rl_dot(u, u)) / 3;
    double normal = 0;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        flux[k] -= u.at[k] * u.at[k] + mean;
        flux[3 + k] -= u.at[k / 2] * u.at[(k + 3) / 2];
        normal += flux[k] * n.at[k] * n.at[k] + 2 * flux[3 + k] * n.at[k / 2] * n.at[(k + 3) / 2];
    }
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        flux[k] -= normal * (1.5 * n.at[k] * n.at[k] - 0.5);
        flux[3 + k] -= normal * 1.5 * n.at[k / 2] * n.at[(k + 3) / 2];
    }
    return sent;
}

/* What comes back along each link, beyond what a wall without slip would return. Over all the links
 * of a plane at any angle, the friction's part adds up to the shear times the area. */
static inline __attribute__((always_inline)) void rl_wall_model_terms(const rl_wall_side *side,
                                                                      const rl_sent *sent,
                                                                      rl_vec3 of_wall,
                                                                      double terms[RL_Q]) {
    const rl_wall_layer layer = rl_wall_layer_of(side, rl_sub(sent->velocity, of_wall));
#pragma GCC unroll 9
    for (int q = 1; q < RL_Q; q += 2) {
        double slip = -0.0, depth = -0.0, flux = -0.0;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const int product = rl_c[q][k / 2] * rl_c[q][(k + 3) / 2];
            slip += rl_c[q][k] ? rl_c[q][k] * layer.slip.at[k] : -0.0;
            depth += rl_c[q][k] ? rl_c[q][k] * (double)side->normal[k] : -0.0;
            flux += rl_c[q][k] ? sent->flux[k] : -0.0;
            flux += product ? 2 * product * sent->flux[3 + k] : -0.0;
        }
        const double odd = 6 * rl_weight(q) * slip * (3 * layer.friction * fabs(depth) - 1),
                     even = -9 * rl_weight(q) * flux;
        terms[q] = even + odd;
        terms[q + 1] = even - odd;
    }
}

#endif
