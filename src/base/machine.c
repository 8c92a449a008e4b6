#include "base/machine.h"

#include "base/cpus.h"

#include <omp.h>

const char *const rl_isa_names[] = {"baseline", "avx2", "avx512", NULL};
const char *const rl_precision_names[] = {"single", "double", "half", NULL};

rl_isa rl_isa_best(void) {
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return RL_BASELINE;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("bmi2"))
        return RL_AVX512;
    return RL_AVX2;
#else
    return RL_BASELINE;
#endif
}

static void count_other_users(const rl_comm *comm, rl_cpu_use *use) {
    MPI_Comm machine;
    int users[RL_MOST_CPUS];
    MPI_Comm_split_type(comm->mpi, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &use->ranks);
    MPI_Allreduce(use->users, users, RL_MOST_CPUS, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    for (int cpu = 0; cpu < RL_MOST_CPUS; cpu++)
        use->users[cpu] *= users[cpu];
}

int rl_threads_choose(const rl_comm *comm, rl_notes *notes) {
    rl_cpu_use use;
    rl_cpu_use_find(&use);
    if (comm->size > 1)
        count_other_users(comm, &use);
    return rl_threads_set(rl_cpu_share_of("", &use), notes);
}

double rl_now(void) {
    return omp_get_wtime();
}
