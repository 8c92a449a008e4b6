/* The damage of the red cells and of the tracers: those that left in the averaging time if the
 * vessel is open, and else those that are there. */
#ifndef RL_RESULTS_CARRIER_SUMS_H
#define RL_RESULTS_CARRIER_SUMS_H

#include "results/figure.h"

/* Its items are the cells and the tracers. */
enum { RL_OF_CELLS, RL_OF_TRACERS, RL_CARRIER_KINDS };
enum { RL_CARRIER_COUNT, RL_CARRIER_SHEAR, RL_CARRIER_LOST_SHARE, RL_CARRIER_PARTS };
extern const rl_sum rl_carrier_sum;

/* The mean index by each law. */
enum {
    RL_CELLS_STRESS,
    RL_CELLS_STRAIN,
    RL_TRACERS_STRESS,
    RL_TRACERS_STRAIN,
    RL_TRACERS_STRESS_ERROR,
    RL_TRACERS_STRAIN_ERROR,
    RL_CELLS_MEMBRANE,
    RL_CARRIER_INDICES
};
extern const rl_sum rl_carrier_index_sum;

/* Of the carriers that are the evidence's item; none if there are no carriers. Collective. */
rl_status rl_carrier_shear_quantiles(const rl_evidence *e, rl_numbers *quantiles);
rl_status rl_carrier_index_quantiles(const rl_evidence *e, rl_numbers *quantiles);

#endif
