/* Whether the lattice is fine enough for the vessel's narrow places. */
#ifndef RL_PLAN_RESOLUTION_H
#define RL_PLAN_RESOLUTION_H

#include "plan/plan.h"

/* Refuses the spacing if it does not resolve a way that the flow must take. Other narrow places get
 * a note. An open vessel's survey learns of its bottleneck. */
rl_status rl_resolution_check(const rl_document *document, rl_plan *plan);

#endif
