/* What a run says of its blood: figures with their errors, the kinds, and rouleaux. */
#ifndef RL_RESULTS_BLOOD_FIGURES_H
#define RL_RESULTS_BLOOD_FIGURES_H

#include "analysis/rheometry.h"
#include "simulation/simulation.h"

/* What the tables and plots show besides the summary. */
typedef struct {
    rl_profile profile;
    rl_tally tally; /* with cells, as are the measures */
    rl_measures measures;
} rl_details;

/* Collective. */
rl_status rl_blood_findings_put(rl_simulation *s, rl_details *details, rl_notes *notes,
                                json_t *summary);

const char *rl_kind_name(const rl_simulation *s, int kind);

/* The share of the fluid at the distance of each bin of centres that a kind would fill, if each
 * particle's volume lay at its centre; NaN where there is no fluid. */
void rl_kind_profile(const rl_simulation *s, const rl_details *details, int kind,
                     double fraction[RL_CENTRE_BINS]);

#endif
