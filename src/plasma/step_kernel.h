/* One step of the plasma on one chunk. */
#ifndef RL_PLASMA_STEP_KERNEL_H
#define RL_PLASMA_STEP_KERNEL_H

#include "plasma/populations.h"

typedef void rl_step_kernel(const rl_plasma *plasma, int chunk, rl_keeping keep);

#endif
