/* A simulation on another solver's flow, which is frozen from the start. */
#ifndef RL_SIMULATION_IMPORTED_FLOW_H
#define RL_SIMULATION_IMPORTED_FLOW_H

#include "simulation/simulation.h"

/* Gives the damage field that flow, and lets go of its mesh. Collective. */
rl_status rl_imported_flow_take(rl_simulation *simulation);

#endif
