/* The files that a run leaves in its folder. Every function is collective. */
#ifndef RL_API_RUN_FILES_H
#define RL_API_RUN_FILES_H

#include "results/results.h"

rl_status rl_results_write_case(const rl_simulation *simulation, const char *folder);

/* Summary and tables; and, if the run is complete, pictures and report. The caller frees `results`.
 */
rl_status rl_results_write_end(rl_simulation *simulation, rl_status outcome, const char *folder,
                               rl_results *results);

#endif
