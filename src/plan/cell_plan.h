/* The cells of a case in lattice units. */
#ifndef RL_PLAN_CELL_PLAN_H
#define RL_PLAN_CELL_PLAN_H

#include "plan/plan.h"

/* Their lengths and their number, once the grid is known. */
rl_status rl_cell_plan_size(const rl_document *document, rl_plan *plan);

/* The rest, once the time step and the plasma's options are. */
void rl_cell_plan_scale(rl_plan *plan);

#endif
