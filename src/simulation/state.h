/* The list of what a simulation's state is. */
#ifndef RL_SIMULATION_STATE_H
#define RL_SIMULATION_STATE_H

#include "io/archive.h"
#include "simulation/simulation.h"

/* Saves, loads or hashes all that the next step depends on, and, if asked, the averages and the
 * history. Collective. */
rl_status rl_state_transfer(rl_simulation *simulation, rl_archive *archive, bool with_record);

rl_status rl_origin_transfer(rl_origin *origin, rl_archive *archive);

#endif
