/* Goes through the table of figures for a simulation. Collective. */
#ifndef RL_RESULTS_MEASURE_H
#define RL_RESULTS_MEASURE_H

#include "results/results.h"

/* What the tables and plots show besides the figures. */
typedef struct {
    rl_blood blood;
    double speed_error[RL_MOST_BINS], hematocrit_error[RL_MOST_BINS]; /* NaN with too few blocks */
} rl_details;

/* What a plan alone says. With `ranks` above zero, also what the largest of so many would have. */
rl_status rl_measure_plan(const rl_simulation *s, int ranks, rl_results *results);

/* `outcome` is RL_OK, RL_INTERRUPTED or RL_DIVERGED. */
rl_status rl_measure_run(rl_simulation *s, rl_status outcome, rl_results *results,
                         rl_details *details);

/* Adds to any notes that `results` has. Not collective. */
rl_status rl_measure_comparison(const rl_results *particulate, const rl_results *continuum,
                                rl_results *results);

#endif
