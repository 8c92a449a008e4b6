/* Carrying a field with the flow. Lattice units. */
#ifndef RL_DAMAGE_TRANSPORT_H
#define RL_DAMAGE_TRANSPORT_H

#include "plasma/openings.h"

/* Advects the double-precision `field` for `time`, in as many steps as the velocity demands, by
 * first-order upwinding. Each new value is a mean of old ones, so bounds and linear constraints
 * among the components hold. Zero comes in at an inlet, and nothing out of a wall. `spare` is a
 * field of the same shape, and the two may trade places. Collective. */
void rl_transport(const rl_halo *halo, const rl_condition *conditions, const rl_field *velocity,
                  double time, rl_field *field, rl_field *spare);

#endif
