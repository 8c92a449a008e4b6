/* Whether the cells have a way through the vessel, and where they are kept out. */
#ifndef RL_PLAN_CELL_WAYS_H
#define RL_PLAN_CELL_WAYS_H

#include "plan/plan.h"

/* Sets the plan's sieve and territory, where they are needed. `inlets` has the tube hematocrit of
 * each opening, and NaN for an outlet. */
rl_status rl_cell_ways_make(const rl_document *document, const double *inlets, rl_plan *plan);

#endif
