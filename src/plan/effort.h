/* The work that a run will take, for a forecast of its time. The unit is one update of a node in
 * plasma/trial_step.h, over RL_TRIAL_EFFORT. */
#ifndef RL_PLAN_EFFORT_H
#define RL_PLAN_EFFORT_H

#include "plan/plan.h"

static const double RL_TRIAL_EFFORT = 3.6;

typedef struct {
    double steps;      /* of the clock; a guess, if the run goes on until it is steady */
    double flow_steps; /* those in which the plasma is computed */
    double sweep;      /* of the plasma's nodes in one of them, which memory may slow */
    double others;     /* all else in one of them, on average */
    double once;       /* set-up, output, and damage in a flow that stands still */
} rl_effort;

rl_effort rl_plan_effort(const rl_plan *plan);

#endif
