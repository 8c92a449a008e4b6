/* How fast this machine's cores step plasma that fits their caches. */
#ifndef RL_PLASMA_TRIAL_STEP_H
#define RL_PLASMA_TRIAL_STEP_H

#include "base/machine.h"

/* The node updates a second of this rank's threads, in a short tube each, in single precision. It
 * is the median of several trials, since any may be interrupted, in so many seconds. */
rl_status rl_trial_step_rate(rl_isa isa, int threads, double seconds, double *rate);

#endif
