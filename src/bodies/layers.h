/* The wall model on rigid bodies. */
#ifndef RL_BODIES_LAYERS_H
#define RL_BODIES_LAYERS_H

#include "bodies/immersed.h"

/* Takes away the lining that a body gave a node. */
static inline void rl_body_layers_unline(const rl_bodies *bodies, rl_node node) {
    const double lining = rl_field_get(&bodies->plasma->lining, 0, node);
    if (lining > RL_LINED)
        rl_field_put(&bodies->plasma->lining, (size_t)node, lining / RL_BODY_LINING);
}

/* Lines an uncovered node and adds it to the patch of its nearest body, if it has links into one.
 */
rl_status rl_body_layers_add(const rl_bodies *bodies, const rl_run *run, int offset,
                             rl_slip_builder *builder);

/* Completes the plasma's last step on a body's patch. Sets the force and the torque, and returns
 * the mass that was made. */
double rl_body_layers_reflect(const rl_bodies *bodies, int body, const rl_slip_patch *patch,
                              rl_body_load *load);

/* False unless a body is modelled at this node, whose velocity is given. */
bool rl_body_layer_at(const rl_bodies *bodies, const rl_run *run, int offset, rl_vec3 velocity,
                      rl_wall_side *side, rl_wall_layer *layer);

/* An rl_swirl_at, whose context is an rl_body_set. */
double rl_bodies_swirl_at(const void *set, rl_vec3 point, rl_vec3 normal);

#endif
