/* What the lattice does not resolve of the load: eddies, and the layers of a wall model.
 *
 * Blood feels viscous stress alone, and the mean square of that is the viscosity times the rate of
 * dissipation. So the load is the shear that would dissipate as much as the models do. */
#ifndef RL_DAMAGE_UNRESOLVED_H
#define RL_DAMAGE_UNRESOLVED_H

#include "damage/damage_field.h"

/* Turns a run's velocity gradient into that shear. */
void rl_add_unresolved_shear(const rl_damage *damage, const rl_run *run, rl_run_gradient *gradient);

#endif
