/* What a run found: the physical figures of its summary. */
#ifndef RL_RESULTS_FLOW_FIGURES_H
#define RL_RESULTS_FLOW_FIGURES_H

#include "analysis/profile.h"
#include "results/blood_figures.h"

/* Also measures the profile, and notes what is amiss. Collective. */
rl_status rl_findings_put(rl_simulation *simulation, rl_details *details, rl_notes *notes,
                          json_t *summary);

#endif
