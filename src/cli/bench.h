/* What the two halves of the benchmark share. */
#ifndef RL_CLI_BENCH_H
#define RL_CLI_BENCH_H

#include "base/comm.h"
#include "cli/cli.h"

#include <malloc.h>

/* In bytes. The peak starts again from here. */
static inline double rl_bench_memory_now(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    rl_memory_forget_peak();
    return rl_memory_peak();
}

/* How time and memory grow with ten times the nodes and cells. `results` may be null. Collective.
 */
rl_status rl_bench_growth(const rl_comm *world, bool prints, json_t *results);

#endif
