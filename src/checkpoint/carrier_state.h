/* The tracers in a checkpoint, and the doses of all that have left. Collective. */
#ifndef RL_CHECKPOINT_CARRIER_STATE_H
#define RL_CHECKPOINT_CARRIER_STATE_H

#include "analysis/trajectories.h"
#include "checkpoint/archive.h"
#include "damage/tracers.h"

rl_status rl_departed_transfer(const char *name, rl_carried_list *departed, bool are_elastic,
                               rl_archive *archive);
rl_status rl_trajectories_transfer(rl_trajectories *trajectories, rl_archive *archive);
rl_status rl_tracers_transfer(rl_tracers *tracers, rl_archive *archive);

#endif
