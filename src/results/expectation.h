/* How long a planned run will be, and take. */
#ifndef RL_RESULTS_EXPECTATION_H
#define RL_RESULTS_EXPECTATION_H

#include "results/evidence.h"

/* With `ranks` above zero, also what the largest of so many would have. Collective. */
rl_status rl_expect(const rl_simulation *s, int ranks, rl_expectation *expected);

#endif
