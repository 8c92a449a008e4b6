/* The flow's means in a checkpoint. */
#ifndef RL_CHECKPOINT_FLOW_MEAN_STATE_H
#define RL_CHECKPOINT_FLOW_MEAN_STATE_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

/* Those that a checkpoint lacks, or has at another phase, begin anew, with a note. */
rl_status rl_flow_means_transfer(rl_simulation *s, rl_archive *archive);

#endif
