/* Most of a rotor is round, and turning it changes nothing there. With the wall model, whose nodes
 * are covered or not, the nodes around such parts keep the clearance that they have at the start.
 */
#ifndef RL_BODIES_STILL_NODES_H
#define RL_BODIES_STILL_NODES_H

#include "bodies/immersed.h"

/* Sets `still` for the own nodes, and `changes` in each patch. It needs the maps and `reached`. */
rl_status rl_still_nodes_find(rl_bodies *bodies);

static inline bool rl_node_is_still(const rl_bodies *bodies, rl_node node) {
    return bodies->still && bodies->still[node];
}

#endif
