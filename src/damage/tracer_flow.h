/* The flow between the nodes, as tracers see it. Lattice units. */
#ifndef RL_DAMAGE_TRACER_FLOW_H
#define RL_DAMAGE_TRACER_FLOW_H

#include "damage/tracer_cube.h"

typedef struct {
    rl_vec3 velocity;
    rl_mat3 gradient, load;
    rl_vec3 at_nodes; /* a mean of the velocities at the fluid corners, to give a direction */
    bool by_wall;     /* whether some corners are missing */
} rl_tracer_flow;

/* Creates the tracers' `flow` and `curvature`. */
rl_status rl_tracer_flow_create(rl_tracers *tracers);

/* Fills them. Collective among neighbours. */
void rl_tracer_flow_tabulate(const rl_tracers *tracers);

rl_tracer_flow rl_tracer_flow_at(const rl_tracers *tracers, const rl_tracer_cube *around,
                                 rl_vec3 position);

#endif
