/* The figures of damage: by each law and each estimate, and how they compare. Collective. */
#ifndef RL_RESULTS_DAMAGE_FIGURES_H
#define RL_RESULTS_DAMAGE_FIGURES_H

#include "simulation/simulation.h"

rl_status rl_damage_findings_put(const rl_simulation *simulation, rl_notes *notes, json_t *summary);

#endif
