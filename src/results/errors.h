/* Standard errors and drifts, from the value of a figure in each block of the averaging time. */
#ifndef RL_RESULTS_ERRORS_H
#define RL_RESULTS_ERRORS_H

#include "results/results.h"

/* Gives the results their errors, and notes those that drift. Also gives the profile's. */
rl_status rl_errors_add(const rl_evidence *e, rl_results *results, double speed_error[RL_MOST_BINS],
                        double hematocrit_error[RL_MOST_BINS]);

#endif
