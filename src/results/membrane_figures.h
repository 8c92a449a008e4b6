/* What a run says of its membrane. */
#ifndef RL_RESULTS_MEMBRANE_FIGURES_H
#define RL_RESULTS_MEMBRANE_FIGURES_H

#include "simulation/simulation.h"

/* Into the entry of its body. */
rl_status rl_membrane_findings_put(const rl_simulation *s, json_t *entry);

#endif
