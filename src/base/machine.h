/* Instruction sets, precisions and threads, and the choice among the builds of a kernel. */
#ifndef RL_BASE_MACHINE_H
#define RL_BASE_MACHINE_H

#include "base/comm.h"
#include "base/notes.h"

typedef enum { RL_BASELINE, RL_AVX2, RL_AVX512, RL_ISA_COUNT } rl_isa;
typedef enum { RL_SINGLE, RL_DOUBLE } rl_precision;

extern const char *const rl_isa_names[RL_ISA_COUNT + 1];

/* The widest instruction set that this processor runs. */
rl_isa rl_isa_best(void);

/* Sets the number of OpenMP threads to this rank's share of its cores, or to OMP_NUM_THREADS if the
 * rank has that many cores. Collective. */
int rl_threads_choose(const rl_comm *comm, rl_notes *notes);

/* Wall time in seconds. */
double rl_now(void);

/* A file named *_kernel.c is built once for each instruction set and precision, and names what it
 * exports with RL_KERNEL (base/simd.h). RL_KERNEL_TABLE(type, name) declares all those builds and
 * a table name[isa][precision] of their addresses. */
#ifdef __x86_64__
#define RL_KERNEL_TABLE(type, name)                                                                \
    extern type name##_baseline_4, name##_baseline_8, name##_avx2_4, name##_avx2_8,                \
        name##_avx512_4, name##_avx512_8;                                                          \
    static type *const name[RL_ISA_COUNT][2] = {{&name##_baseline_4, &name##_baseline_8},          \
                                                {&name##_avx2_4, &name##_avx2_8},                  \
                                                {&name##_avx512_4, &name##_avx512_8}}
#else
#define RL_KERNEL_TABLE(type, name)                                                                \
    extern type name##_baseline_4, name##_baseline_8;                                              \
    static type *const name[RL_ISA_COUNT][2] = {{&name##_baseline_4, &name##_baseline_8}}
#endif

#endif
