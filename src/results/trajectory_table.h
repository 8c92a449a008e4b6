/* trajectories.csv: the paths of the cells that are followed. */
#ifndef RL_RESULTS_TRAJECTORY_TABLE_H
#define RL_RESULTS_TRAJECTORY_TABLE_H

#include "simulation/simulation.h"

/* Writes nothing if none is. Collective. */
rl_status rl_trajectory_table_write(const rl_simulation *s, const char *folder);

#endif
