/* The flows through the faces of each node, made to balance. Lattice units.
 *
 * The mean of two nodes' velocities leaves out what passes diagonally by walls and openings. A
 * stagnant node would then pass on its long stay to more blood than it has. */
#ifndef RL_DAMAGE_FACE_FLOWS_H
#define RL_DAMAGE_FACE_FLOWS_H

#include "damage/transport.h"

/* Creates `flows`, whose component q - 1 is the flow out in direction q: zero through walls and
 * outlets. One more component is what still leaves a node beyond what enters it. It must be freed
 * in any case. Collective. */
rl_status rl_face_flows_create(const rl_transport *transport, const rl_condition *conditions,
                               const rl_field *velocity, rl_field *flows);

#endif
