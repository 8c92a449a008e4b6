/* What a container or a batch system lets a job's processes on this machine use between them. */
#ifndef RL_BASE_JOB_LIMITS_H
#define RL_BASE_JOB_LIMITS_H

/* Each is the least that Slurm and this process's control groups (v1 or v2, with all those above
 * them) allow, or infinite. `root` stands before /proc and /sys, and is "" for this machine. */
double rl_job_memory_limit(const char *root); /* in bytes */
double rl_job_cpu_limit(const char *root);    /* in CPUs, perhaps with a fraction */

#endif
