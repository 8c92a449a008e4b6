/* The CPUs that a process may run on, and the threads that it should start there. A CPU is Linux's:
 * one hardware thread of a core. */
#ifndef RL_BASE_CPUS_H
#define RL_BASE_CPUS_H

#include "base/notes.h"

enum { RL_MOST_CPUS = 8192 };

typedef struct {
    int ranks;               /* on this machine */
    int users[RL_MOST_CPUS]; /* how many of them may run on each CPU; 0 where this one may not */
} rl_cpu_use;

typedef struct {
    int cores, cpus; /* at least one */
} rl_cpu_share;

/* That of this process, as if it were alone. */
void rl_cpu_use_find(rl_cpu_use *use);

/* What falls to this rank, within the job's limit. `root` is as in base/job_limits.h. */
rl_cpu_share rl_cpu_share_of(const char *root, const rl_cpu_use *use);

/* Sets OpenMP to a thread for each core, or to OMP_NUM_THREADS if there are CPUs for so many, and
 * returns their number. */
int rl_threads_set(rl_cpu_share share, rl_notes *notes);

#endif
