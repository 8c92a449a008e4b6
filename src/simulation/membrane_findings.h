/* What a run says of its membrane. */
#ifndef RL_SIMULATION_MEMBRANE_FINDINGS_H
#define RL_SIMULATION_MEMBRANE_FINDINGS_H

#include "simulation/simulation.h"

/* Into the entry of its body. */
rl_status rl_membrane_findings_put(const rl_simulation *s, json_t *entry);

#endif
