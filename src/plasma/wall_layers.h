/* The wall model on the vessel's wall. The plasma's step applies it. */
#ifndef RL_PLASMA_WALL_LAYERS_H
#define RL_PLASMA_WALL_LAYERS_H

#include "plasma/slip.h"

/* The swirl of an rl_wall_side, at a point of the lattice. */
typedef double rl_swirl_at(const void *context, rl_vec3 point, rl_vec3 normal);

/* Fills in the plasma's `layers` and `lining`, before any body is placed. */
rl_status rl_wall_layers_lay(rl_plasma *plasma, const rl_geometry *geometry, rl_swirl_at *swirl_at,
                             const void *context);

/* Returns false unless this node of a run has links into the wall. */
bool rl_wall_layers_side(const rl_plasma *plasma, const rl_run *run, int offset,
                         rl_wall_side *side);

#endif
