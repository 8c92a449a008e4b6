/* What a run says of its bodies, and of the pump that they make. */
#ifndef RL_RESULTS_BODY_FIGURES_H
#define RL_RESULTS_BODY_FIGURES_H

#include "simulation/simulation.h"

/* After the flow's figures. Collective. */
rl_status rl_body_findings_put(const rl_simulation *s, json_t *summary);

#endif
