/* The figures of a run, as the object in summary.json. Collective. */
#ifndef RL_RESULTS_SUMMARY_H
#define RL_RESULTS_SUMMARY_H

#include "analysis/profile.h"
#include "results/blood_figures.h"

enum { RL_SUMMARY_FORMAT = 1 };

/* What a plan alone says, with an estimate of the wall time. The caller releases the summary. */
rl_status rl_summarise_plan(const rl_simulation *simulation, json_t **summary);

/* `outcome` is RL_OK, RL_INTERRUPTED or RL_DIVERGED. Also gives the profile that it measured. */
rl_status rl_summarise_run(rl_simulation *simulation, rl_status outcome, json_t **summary,
                           rl_details *details);

/* Adds what the largest of so many ranks would have. Collective. */
rl_status rl_summarise_ranks(const rl_simulation *s, int ranks, json_t *summary);

#endif
