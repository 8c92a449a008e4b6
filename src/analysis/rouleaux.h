/* The stacks that aggregating cells form. */
#ifndef RL_ANALYSIS_ROULEAUX_H
#define RL_ANALYSIS_ROULEAUX_H

#include "suspension/suspension.h"

typedef RL_LIST(int64_t) rl_size_counts;

/* Item n - 1 becomes the number of rouleaux of n cells, up to the largest; a lone cell is one of
 * size 1. Collective. */
rl_status rl_count_rouleaux(const rl_suspension *suspension, rl_size_counts *counts);

#endif
