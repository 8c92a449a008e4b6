/* Where the films meet the plasma's populations. See film_set.h. */
#ifndef RL_BODIES_FILM_PLASMA_H
#define RL_BODIES_FILM_PLASMA_H

#include "bodies/immersed.h"

/* Of a side of a gap, at an own node. */
static inline double rl_side_pace(const rl_bodies *bodies, int side, rl_node node) {
    return side == RL_VESSEL ? 0 : rl_body_pace(bodies, side, node);
}

/* Through all of a node's faces. Sets the mean velocity on the open ones of each axis. */
static inline double rl_film_inflow(const rl_bodies *b, const rl_film_node *at, rl_vec3 *velocity) {
    const rl_run *run = &b->plasma->lattice->runs.items[at->run];
    double inflow = 0;
    for (int k = 0; k < 3; k++) {
        const double upper = at->aperture[k][0], lower = at->aperture[k][1];
        const rl_node below = rl_run_neighbour(run, 2 * k + 2) + at->offset;
        const double out = upper > 0
                               ? upper * rl_film_value(&b->films, RL_FILM_VELOCITY + k, at->node)
                               : 0,
                     in = lower > 0 ? lower * rl_film_value(&b->films, RL_FILM_VELOCITY + k, below)
                                    : 0;
        inflow += in - out;
        velocity->at[k] = upper + lower > 0 ? (in + out) / (upper + lower) : 0;
    }
    return inflow;
}

/* Adds a force at a point near a node to the load on a body. */
static inline void rl_film_load(const rl_bodies *b, const rl_film_node *at, int body, rl_vec3 force,
                                rl_vec3 point, rl_body_patch *patch) {
    const rl_motion *motion = &b->set->each[body].motion;
    const rl_vec3 lever = rl_sub(point, rl_add(motion->centre, b->placed[body].shift));
    rl_body_load *load = &patch->loads[body];
    load->force = rl_add(load->force, force);
    load->torque = rl_add(load->torque, rl_cross(lever, force));
    load->power -= rl_body_pace(b, body, at->node) * rl_dot(force, rl_motion_mode(motion, point));
}

/* Gives the shore of a chunk what flows through its faces, and notes its density and velocity. */
void rl_shore_exchange(const rl_bodies *bodies, size_t chunk);

/* Gives a film's nodes the populations of its profile, for all that reads the plasma. No shore may
 * be exchanging meanwhile. */
void rl_films_show(const rl_bodies *bodies, size_t chunk);

#endif
