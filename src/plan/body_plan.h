/* The bodies of a case: their surfaces, their motion in lattice units, and whether they fit. */
#ifndef RL_PLAN_BODY_PLAN_H
#define RL_PLAN_BODY_PLAN_H

#include "plan/plan.h"

/* Once the grid is known. It sets the plan's `body_speed` and `body_period`. */
rl_status rl_body_plan_make(const rl_document *document, rl_plan *plan);

/* Once the time step and the schedule are. */
rl_status rl_body_plan_scale(const rl_document *document, rl_plan *plan);

#endif
