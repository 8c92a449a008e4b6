/* From a case in SI to each module's options in lattice units. Nothing large is allocated here. */
#ifndef RL_PLAN_PLANNER_H
#define RL_PLAN_PLANNER_H

#include "plan/plan.h"

/* Refuses a case that cannot be stable. `earlier` is null, or the choices of a checkpoint. */
rl_status rl_plan_make(const rl_document *document, const rl_choices *earlier, rl_plan *plan);

#endif
