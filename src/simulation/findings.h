/* What a run found: the physical figures of its summary. */
#ifndef RL_SIMULATION_FINDINGS_H
#define RL_SIMULATION_FINDINGS_H

#include "analysis/profile.h"
#include "simulation/blood_findings.h"

/* Also measures the profile, and notes what is amiss. Collective. */
rl_status rl_findings_put(rl_simulation *simulation, rl_details *details, rl_notes *notes,
                          json_t *summary);

#endif
