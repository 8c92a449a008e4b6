/* The list of what a simulation's state is. */
#ifndef RL_CHECKPOINT_STATE_H
#define RL_CHECKPOINT_STATE_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

/* Saves, loads or hashes all that the next step depends on, and, if asked, the averages and the
 * history. Collective. */
rl_status rl_state_transfer(rl_simulation *simulation, rl_archive *archive, bool with_record);

#endif
