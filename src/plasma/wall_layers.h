/* The wall model on the vessel's wall. */
#ifndef RL_PLASMA_WALL_LAYERS_H
#define RL_PLASMA_WALL_LAYERS_H

#include "plasma/wall_model.h"

/* The angular velocity of a body that a point of the wall faces, in lattice units; or zero. */
typedef rl_vec3 rl_rotation_at(const void *context, rl_vec3 point);

/* Fills in the plasma's `layers` and `lining`, before any body is placed. */
rl_status rl_wall_layers_lay(rl_plasma *plasma, const rl_geometry *geometry,
                             rl_rotation_at *rotation_at, const void *context);

/* Completes the plasma's last step, before any body does. */
void rl_wall_layers_step(rl_plasma *plasma);

/* Null unless the wall is modelled at this node of a run. */
const rl_wall_side *rl_wall_layers_side(const rl_plasma *plasma, const rl_run *run, int offset);

#endif
