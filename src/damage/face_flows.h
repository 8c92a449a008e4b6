/* The flows through the faces of each node, made to balance. Lattice units.
 *
 * The mean of two nodes' velocities leaves out what passes diagonally by walls and openings. A
 * stagnant node would then pass on its long stay to more blood than it has. So the fall of a
 * potential is added to it. The imbalance is local, and damped Jacobi rounds soon remove it. */
#ifndef RL_DAMAGE_FACE_FLOWS_H
#define RL_DAMAGE_FACE_FLOWS_H

#include "damage/transport.h"

typedef struct {
    rl_field through;   /* see rl_open_face_slot; zero through walls and bodies */
    rl_field potential; /* kept from one round to the next */
} rl_face_flows;

/* They must be freed in any case. */
rl_status rl_face_flows_create(const rl_lattice *lattice, rl_precision precision,
                               rl_face_flows *flows);
void rl_face_flows_free(rl_face_flows *flows);

typedef struct {
    const rl_transport *transport;
    const rl_field *velocity; /* with its ghosts */
    const rl_face_flows *flows;
    const rl_field *excess; /* optional: gets what leaves each node beyond what enters it */
} rl_balancing;

/* Finds the flows by the present potential. Collective. */
void rl_face_flows_find(const rl_balancing *balancing);

/* One round: does that, and improves the potential. Collective. */
void rl_face_flows_balance(const rl_balancing *balancing);

typedef struct {
    void (*find_flows)(const rl_balancing *balancing, rl_chunk chunk);
    void (*improve_potential)(const rl_balancing *balancing, rl_chunk chunk);
} rl_face_flow_kernels;

#endif
