/* The Reynolds number of the flow that a run measured. */
#ifndef RL_RESULTS_REYNOLDS_H
#define RL_RESULTS_REYNOLDS_H

#include "results/evidence.h"

/* With a period, the openings' flows at the moment of the greatest inflow. */
extern const rl_sum rl_peak_flow_sum;

/* The mean speed times the width where the flow is fastest, or at an opening if that is more, over
 * the kinematic viscosity. A body's speed times its radius stands in if that is more still. */
double rl_measured_reynolds(const rl_evidence *e);

#endif
