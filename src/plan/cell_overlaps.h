/* Cells that the user has placed in one another. */
#ifndef RL_PLAN_CELL_OVERLAPS_H
#define RL_PLAN_CELL_OVERLAPS_H

#include "plan/plan.h"

/* Refuses placed cells that coincide, and notes those that overlap deeply, also across periodic
 * faces. `lines` has each one's line in cells.positions, or is null for cells.place. */
rl_status rl_cell_overlaps_check(const rl_document *document, rl_plan *plan, const int *lines);

#endif
