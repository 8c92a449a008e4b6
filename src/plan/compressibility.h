/* The error that the lattice's slow sound causes in pulsatile flow. */
#ifndef RL_PLAN_COMPRESSIBILITY_H
#define RL_PLAN_COMPRESSIBILITY_H

#include "plan/plan.h"

/* The error of the pressure drop over its peak, at a time step of one second. It goes with the
 * square of the step, and is zero if no opening has a waveform. */
double rl_compressibility_error(const rl_plan *plan);

/* Likewise, that of the part of the inflow which is left by outlets with a share; zero if there are
 * none. */
double rl_compressibility_split_error(const rl_plan *plan);

#endif
