/* The sums of shear on the wall and the bodies: see state.h. Collective. */
#ifndef RL_CHECKPOINT_SHEAR_STATE_H
#define RL_CHECKPOINT_SHEAR_STATE_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

rl_status rl_shear_sums_transfer(rl_simulation *s, rl_archive *archive);

#endif
