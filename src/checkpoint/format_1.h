/* The averages and the history of a checkpoint of format 1, which stores them as rows of unnamed
 * numbers. The rest of its state is as in later formats. */
#ifndef RL_CHECKPOINT_FORMAT_1_H
#define RL_CHECKPOINT_FORMAT_1_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

/* Whether such a checkpoint is being loaded. */
bool rl_is_format_1(const rl_archive *archive);

/* Collective. */
rl_status rl_format_1_load(rl_simulation *s, rl_archive *archive);

#endif
