/* The walls' corrections in a checkpoint. One may lack them, and they then start from zero. */
#ifndef RL_CHECKPOINT_WALL_STATE_H
#define RL_CHECKPOINT_WALL_STATE_H

#include "checkpoint/archive.h"

/* Collective. */
rl_status rl_wall_correction_transfer(const rl_plasma *plasma, rl_archive *archive);

#endif
