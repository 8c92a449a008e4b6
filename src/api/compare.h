/* A run with cells, its twin as a continuum, and one report of both. Collective. */
#ifndef RL_API_COMPARE_H
#define RL_API_COMPARE_H

#include "api/run.h"

/* As rl_case_compare. The caller frees `comparison`. */
rl_status rl_compare_case(const rl_case *c, const rl_run_request *request,
                          rl_comparison *comparison);

#endif
