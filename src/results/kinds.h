/* The kinds of particle, and where their centres lie. */
#ifndef RL_RESULTS_KINDS_H
#define RL_RESULTS_KINDS_H

#include "results/evidence.h"

const char *rl_kind_name(const rl_simulation *s, int kind);

/* The sum over the samples of their number. */
double rl_kind_centres(const rl_cell_tally *tally, int kind);

/* The share of the fluid at the distance of each bin of centres that a kind would fill, if each
 * particle's volume lay at its centre; NaN where there is no fluid. */
void rl_kind_profile(const rl_simulation *s, const rl_blood *blood, int kind,
                     double fraction[RL_CENTRE_BINS]);

#endif
