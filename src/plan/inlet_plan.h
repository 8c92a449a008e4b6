/* The hematocrit of each inlet, and what the vessel starts with. */
#ifndef RL_PLAN_INLET_PLAN_H
#define RL_PLAN_INLET_PLAN_H

#include "plan/plan.h"

/* Checks the inlets' hematocrits and the cells' ways, and corrects the number of cells. It needs
 * the forecast, which tells the inlets. The plan's packing may then hold a territory, which must be
 * destroyed with it, even after a failure. */
rl_status rl_inlet_plan_make(const rl_document *document, rl_plan *plan);

/* The mean of the inlets' hematocrits by their flow, with `usual` for those that give none. */
double rl_mixed_hematocrit(const rl_plan *plan, double usual);

#endif
