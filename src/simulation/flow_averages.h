/* When the flow is sampled for its means over time and at phases of a cycle. */
#ifndef RL_SIMULATION_FLOW_AVERAGES_H
#define RL_SIMULATION_FLOW_AVERAGES_H

#include "simulation/simulation.h"

/* Those that the case asks for. */
rl_status rl_flow_averages_create(rl_simulation *s);
void rl_flow_averages_free(rl_simulation *s);

/* Adds the present flow to those that are due at the clock's step. */
void rl_flow_averages_sample(rl_simulation *s);

#endif
