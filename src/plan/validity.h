/* Telling the user where a case leaves the range in which its cells have been validated. */
#ifndef RL_PLAN_VALIDITY_H
#define RL_PLAN_VALIDITY_H

#include "plan/plan.h"

/* Adds a note for each limit that is passed, with what is known of the error there. The case must
 * have cells, whose ways are known. */
rl_status rl_validity_note(rl_plan *plan);

#endif
