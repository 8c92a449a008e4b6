/* The distribution of values that are spread over the ranks, without gathering them. */
#ifndef RL_ANALYSIS_QUANTILES_H
#define RL_ANALYSIS_QUANTILES_H

#include "base/comm.h"

/* A distribution is given by this many intervals of equal weight. */
enum { RL_QUANTILES = 20 };

typedef struct {
    double value, weight;
} rl_weighted;

/* The values at or below which 0, 5, ... 100 % of the weight lie. Some rank must have a value. This
 * rank's are overwritten. Collective. */
void rl_quantiles(const rl_comm *comm, rl_weighted *values, size_t count,
                  double quantiles[RL_QUANTILES + 1]);

#endif
