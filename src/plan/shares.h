/* Outlets that take a share of the inflow. */
#ifndef RL_PLAN_SHARES_H
#define RL_PLAN_SHARES_H

#include "plan/plan.h"

/* Gives each its share of the prescribed inflows as its signal. If the shares take all and no
 * opening has a pressure, the last of them gets a pressure of zero, and takes what is left. */
rl_status rl_shares_resolve(const rl_document *document, rl_plan *plan);

/* Once the inlets are known. */
rl_status rl_shares_check(const rl_document *document, const rl_plan *plan);

#endif
