/* paths.csv: the tracers' paths, in the form that `trace` reads. */
#ifndef RL_RESULTS_PATH_TABLE_H
#define RL_RESULTS_PATH_TABLE_H

#include "simulation/simulation.h"

/* Writes nothing if no path was kept. Collective. */
rl_status rl_path_table_write(rl_simulation *s, const char *folder);

#endif
