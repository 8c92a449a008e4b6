/* What was settled before the first step, in a checkpoint. Collective. */
#ifndef RL_CHECKPOINT_ORIGIN_H
#define RL_CHECKPOINT_ORIGIN_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

rl_status rl_origin_transfer(rl_origin *origin, rl_archive *archive);

#endif
