/* A check, for a caller that wants the results themselves. Collective. */
#ifndef RL_API_CHECK_H
#define RL_API_CHECK_H

#include "results/results.h"

/* As rl_case_check and rl_case_predict. The caller frees `results`. */
rl_status rl_check(const rl_case *c, MPI_Comm comm, rl_results *results);
rl_status rl_predict(const rl_case *c, MPI_Comm comm, int ranks, rl_results *results);

#endif
