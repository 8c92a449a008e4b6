/* Which end of the vessel each item of a case's `openings` is. */
#ifndef RL_PLAN_OPENING_MATCH_H
#define RL_PLAN_OPENING_MATCH_H

#include "plan/plan.h"

/* Opens the plan's geometry. Its openings are then the items that are not closed, in their order.
 */
rl_status rl_openings_match(const rl_document *document, rl_plan *plan);

#endif
