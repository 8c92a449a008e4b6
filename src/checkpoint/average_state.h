/* The averaging time, its named sums and the cells' tallies: see state.h. Collective.
 *
 * Each is stored by its name and those of its parts. A sum that a checkpoint lacks, wholly or in
 * part, starts again from there, and knows how much time it covers. */
#ifndef RL_CHECKPOINT_AVERAGE_STATE_H
#define RL_CHECKPOINT_AVERAGE_STATE_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

rl_status rl_averages_transfer(rl_simulation *s, rl_archive *archive);

/* Readies a sum that was not loaded to go on from now. */
rl_status rl_sum_begin_late(rl_simulation *s, const rl_sum_slot *slot);

#endif
