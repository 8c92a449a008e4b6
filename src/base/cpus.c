#include "base/cpus.h"

#include "base/file.h"
#include "base/job_limits.h"
#include "base/vec.h"

#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

/* Where OpenMP binds threads, it has already narrowed the first thread's affinity to one place. */
static bool mark_places(rl_cpu_use *use) {
    bool any = false;
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cpus[RL_MOST_CPUS];
        const int count = omp_get_place_num_procs(place);
        if (count > RL_MOST_CPUS)
            continue;
        omp_get_place_proc_ids(place, cpus);
        for (int n = 0; n < count; n++)
            if (cpus[n] < RL_MOST_CPUS) {
                use->users[cpus[n]] = 1;
                any = true;
            }
    }
    return any;
}

void rl_cpu_use_find(rl_cpu_use *use) {
    *use = (rl_cpu_use){.ranks = 1};
    if (mark_places(use))
        return;
    cpu_set_t allowed[RL_MOST_CPUS / CPU_SETSIZE];
    const bool known = sched_getaffinity(0, sizeof allowed, allowed) == 0;
    const int count = omp_get_num_procs();
    for (int cpu = 0; cpu < RL_MOST_CPUS; cpu++)
        use->users[cpu] = known ? CPU_ISSET_S(cpu, sizeof allowed, allowed) : cpu < count;
}

/* A core is known by its first CPU, with which a list such as "3,67" or "6-7" begins. */
static int core_of(const char *root, int cpu) {
    FILE *file = fopen(
        rl_path_format("%s/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", root, cpu)
            .text,
        "re");
    if (!file)
        return cpu;
    char list[32], *end = list;
    const long first = fgets(list, sizeof list, file) ? strtol(list, &end, 10) : 0;
    fclose(file);
    return end > list && first >= 0 && first < cpu ? (int)first : cpu;
}

static int whole(double share) {
    const double rounding = 1e-6; /* three thirds make one */
    return rl_imax(1, (int)(share + rounding));
}

rl_cpu_share rl_cpu_share_of(const char *root, const rl_cpu_use *use) {
    bool counted[RL_MOST_CPUS] = {false};
    double cores = 0, cpus = 0;
    for (int cpu = 0; cpu < RL_MOST_CPUS; cpu++) {
        if (use->users[cpu] == 0)
            continue;
        const int core = core_of(root, cpu);
        cpus += 1.0 / use->users[cpu];
        if (!counted[core])
            cores += 1.0 / use->users[cpu];
        counted[core] = true;
    }
    /* Threads beyond a quota are all stopped for part of each period, so a fraction of a CPU is
     * worth a thread only if it is large. */
    const double limit = round(rl_job_cpu_limit(root)) / use->ranks;
    return (rl_cpu_share){.cores = whole(fmin(cores, limit)), .cpus = whole(fmin(cpus, limit))};
}

int rl_threads_set(rl_cpu_share share, rl_notes *notes) {
    const int asked = omp_get_max_threads();
    const bool by_user = getenv("OMP_NUM_THREADS");
    if (by_user && asked > share.cpus)
        rl_note(notes,
                "OMP_NUM_THREADS asks for %d threads, but a rank has %d core(s) and uses that "
                "many; mpirun's --map-by slot:PE=N, Slurm's --cpus-per-task=N or a container's "
                "--cpus gives it more",
                asked, share.cpus);
    omp_set_num_threads(rl_imin(asked, by_user ? share.cpus : share.cores));
    return omp_get_max_threads();
}
