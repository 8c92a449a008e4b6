/* The options of the damage field, in the lattice's units. */
#ifndef RL_PLAN_DAMAGE_PLAN_H
#define RL_PLAN_DAMAGE_PLAN_H

#include "plan/plan.h"

void rl_damage_plan_scale(rl_plan *plan);

#endif
