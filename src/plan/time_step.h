/* Choosing a stable, accurate time step. */
#ifndef RL_PLAN_TIME_STEP_H
#define RL_PLAN_TIME_STEP_H

#include "plan/plan.h"

/* From the plan's settings, geometry and bounds on cell size, sets its forecast and choices. */
rl_status rl_time_step_choose(const rl_document *document, rl_plan *plan);

/* Whether viscosity damps the finest waves with room to spare, so that no subgrid model is needed.
 */
bool rl_plan_is_resolved(const rl_plan *plan);

/* Whether a parabola through two nodes can stand for the boundary layers. */
bool rl_plan_resolves_walls(const rl_plan *plan);

#endif
