/* When a run ends, and when it averages, writes and judges itself. */
#ifndef RL_PLAN_SCHEDULE_H
#define RL_PLAN_SCHEDULE_H

#include "plan/plan.h"

/* Sets the plan's schedule, once its time step is chosen. */
rl_status rl_schedule_make(const rl_document *document, rl_plan *plan);

#endif
