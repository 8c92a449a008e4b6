/* The wall model on rigid bodies. */
#ifndef RL_BODIES_LAYERS_H
#define RL_BODIES_LAYERS_H

#include "bodies/reflecting.h"

/* Takes away the lining that a body gave a node. */
static inline void rl_body_layers_unline(const rl_bodies *bodies, rl_node node) {
    const double lining = rl_field_get(&bodies->plasma->lining, 0, node);
    if (lining > RL_LINED)
        rl_field_put(&bodies->plasma->lining, (size_t)node, lining / RL_BODY_LINING);
}

/* For a node that has just been given so many links. It lines the node if it is modelled. */
rl_body_node rl_body_node_of(const rl_bodies *bodies, const rl_run *run, int offset, int links);

/* False unless a body is modelled at this node, whose velocity is given. */
bool rl_body_layer_at(const rl_bodies *bodies, const rl_run *run, int offset, rl_vec3 velocity,
                      rl_wall_side *side, rl_wall_layer *layer);

/* The rule of the links of a patch, with the model. It adds to the sum of each body. */
void rl_body_layers_reflect(const rl_bodies *bodies, const rl_body_patch *patch, rl_exchange *sums);

/* An rl_rotation_at, whose context is an rl_body_set. */
rl_vec3 rl_bodies_rotation_at(const void *set, rl_vec3 point);

#endif
