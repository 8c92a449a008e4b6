/* The narrowest passage that cells go through. */
#ifndef RL_PLAN_CELL_PASSAGE_H
#define RL_PLAN_CELL_PASSAGE_H

#include "plan/plan.h"

/* In metres: a diameter, or the gap between two walls. Places that cells are kept out of, or that
 * carry plasma only, do not count. If it is wider than `limit`, it may be given as infinite. */
rl_status rl_narrowest_cell_passage(const rl_plan *plan, double limit, double *width);

#endif
