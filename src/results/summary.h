/* Results as the text of summary.json. */
#ifndef RL_RESULTS_SUMMARY_H
#define RL_RESULTS_SUMMARY_H

#include "results/results.h"

/* The caller frees it. */
rl_status rl_summary_text(const rl_results *results, char **text);

/* It holds the summary of each run under its name. */
rl_status rl_comparison_summary_text(const rl_comparison *comparison, char **text);

#endif
