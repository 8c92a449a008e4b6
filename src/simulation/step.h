/* The time step. */
#ifndef RL_SIMULATION_STEP_H
#define RL_SIMULATION_STEP_H

#include "simulation/simulation.h"

/* Steps up to `target`, or until all is steady if the case asks for that. Collective. */
rl_status rl_simulation_advance(rl_simulation *simulation, int64_t target);

#endif
