/* Whether a run's averages can be trusted: settled, and over the time that was asked for. */
#ifndef RL_RESULTS_SETTLING_H
#define RL_RESULTS_SETTLING_H

#include "results/results.h"

void rl_settling_note(const rl_evidence *e, rl_results *results);

#endif
