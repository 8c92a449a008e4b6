#include "base/machine.h"

#include "base/vec.h"

#include <omp.h>
#include <unistd.h>

const char *const rl_isa_names[] = {"baseline", "avx2", "avx512", NULL};

rl_isa rl_isa_best(void) {
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return RL_BASELINE;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return RL_AVX512;
    return RL_AVX2;
#else
    return RL_BASELINE;
#endif
}

int rl_threads_choose(const rl_comm *comm, rl_notes *notes) {
    const int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / rl_comm_ranks_on_machine(comm);
    const int cores = rl_imax(1, rl_imin(omp_get_num_procs(), share));
    const int asked = omp_get_max_threads();
    if (asked > cores && getenv("OMP_NUM_THREADS"))
        rl_note(
            notes,
            "OMP_NUM_THREADS asks for %d threads, but a rank has %d core(s) and uses that many; "
            "mpirun's --map-by slot:PE=N gives each rank N cores",
            asked, cores);
    omp_set_num_threads(rl_imin(asked, cores));
    return omp_get_max_threads();
}

double rl_now(void) {
    return omp_get_wtime();
}
