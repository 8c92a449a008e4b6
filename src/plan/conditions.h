/* The `openings` of a case: the condition at each. */
#ifndef RL_PLAN_CONDITIONS_H
#define RL_PLAN_CONDITIONS_H

#include "plan/plan.h"

/* Opens the plan's geometry, and sets its conditions, their names and the period. */
rl_status rl_conditions_make(const rl_document *document, rl_plan *plan);

#endif
