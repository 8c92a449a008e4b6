/* Whether a run's flow can be trusted to be that of its conditions: settled, and in balance. */
#ifndef RL_RESULTS_SETTLING_H
#define RL_RESULTS_SETTLING_H

#include "simulation/simulation.h"

/* Notes on a run that has come to its end. */
void rl_settling_note(const rl_simulation *s, rl_notes *notes);

#endif
