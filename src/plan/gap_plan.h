/* What narrow gaps beside bodies ask of a run. */
#ifndef RL_PLAN_GAP_PLAN_H
#define RL_PLAN_GAP_PLAN_H

#include "plan/plan.h"

/* The shear that cells meet between a body and the wall; zero without either. */
double rl_gap_shear_rate(const rl_plan *plan);

/* The longest time step at which a squeezed gap is not compressed; infinite if there is none. */
double rl_gap_time_step(const rl_plan *plan);

/* Chooses which gaps are films, and tells of those that cost accuracy. After the time step. */
rl_status rl_gap_plan_films(const rl_document *document, rl_plan *plan);

#endif
