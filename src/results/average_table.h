/* averages.csv: the flow's means and fluctuations at the probes and along the lines. */
#ifndef RL_RESULTS_AVERAGE_TABLE_H
#define RL_RESULTS_AVERAGE_TABLE_H

#include "simulation/simulation.h"

/* It notes a phase that has no sample, and a line that has no fluid. Collective. */
rl_status rl_average_table_write(rl_simulation *s, const char *folder);

#endif
