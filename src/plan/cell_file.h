/* Cells from a file: a CSV, or HemoCell's RBC.pos. */
#ifndef RL_PLAN_CELL_FILE_H
#define RL_PLAN_CELL_FILE_H

#include "plan/plan.h"

/* Reads cells.positions into the plan's cells.place, and counts those that are not wholly inside
 * the vessel, which are left out. */
rl_status rl_cell_file_read(const rl_document *document, rl_plan *plan);

#endif
