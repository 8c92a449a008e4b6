/* A whole run, for a caller that wants the results themselves. Collective. */
#ifndef RL_API_RUN_H
#define RL_API_RUN_H

#include "results/results.h"

/* As rl_case_run. The caller frees `results`, which are also those of a run that was stopped or
 * diverged. */
rl_status rl_run_case(const rl_case *c, MPI_Comm comm, const char *folder, int flags,
                      rl_observer *observer, void *context, rl_results *results);

#endif
