/* The fields, cells, wall and bodies of one moment, as files. Collective. */
#ifndef RL_API_SNAPSHOTS_H
#define RL_API_SNAPSHOTS_H

#include "simulation/simulation.h"

/* Names them by the step and lists them in their series, unless the case wants none. */
rl_status rl_results_write_snapshot(rl_simulation *simulation, const char *folder);

/* The means of the flow at each phase that has a sample. Collective. */
rl_status rl_results_write_phases(const rl_simulation *s, const char *folder);

#endif
