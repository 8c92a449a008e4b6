#include "damage/transport.h"

#include "base/simd.h"

static void find_slopes(const rl_transport *transport, rl_chunk chunk, int axis,
                        const double *values, double *slopes) {
    const int either = 3 << 2 * axis;
    for (const rl_run *run = transport->lattice->runs.items + chunk.first_run;
         run < transport->lattice->runs.items + chunk.end_run; run++) {
        const double *here = values + rl_run_start(run),
                     *ahead = values + rl_run_neighbour(run, 2 * axis + 1),
                     *behind = values + rl_run_neighbour(run, 2 * axis + 2);
        const uint8_t *closed = transport->closed + rl_run_start(run);
        double *out = slopes + rl_run_start(run);
        const int count = run->count;
#pragma omp simd simdlen(8)
        for (int i = 0; i < count; i++)
            out[i] = rl_limited_slope(here[i] - behind[i], ahead[i] - here[i]) *
                     (double)((closed[i] & either) == 0);
    }
}

/* Lax and Wendroff's scheme, as upwinding plus limited slopes, with the speeds at the two faces. */
static void advect(const rl_transport *transport, rl_chunk chunk, int axis,
                   const rl_field *velocity, double time, const double *from, double *to) {
    const double *slopes = transport->slope.data;
    for (const rl_run *run = transport->lattice->runs.items + chunk.first_run;
         run < transport->lattice->runs.items + chunk.end_run; run++) {
        const ptrdiff_t here = rl_run_start(run), ahead = rl_run_neighbour(run, 2 * axis + 1),
                        behind = rl_run_neighbour(run, 2 * axis + 2), count = run->count;
        const rl_real *u = (const rl_real *)velocity->data + rl_field_slot(velocity, axis, 0);
        const uint8_t *closed = transport->closed + here;
#pragma omp simd simdlen(8)
        for (ptrdiff_t i = 0; i < count; i++) {
            const double rear = time / 2 * (u[here + i] + u[behind + i]) *
                                (double)((closed[i] >> (2 * axis + 1) & 1) == 0);
            const double front = time / 2 * (u[here + i] + u[ahead + i]) *
                                 (double)((closed[i] >> 2 * axis & 1) == 0);
            const double forward = rl_max(rear, 0), backward = rl_max(-front, 0),
                         value = from[here + i];
            const double leaving = rl_max(front, 0) * (1 - rl_max(front, forward)) -
                                   rl_max(-rear, 0) * (1 - rl_max(-rear, backward));
            to[here + i] =
                value +
                forward * (from[behind + i] - value + (1 - forward) / 2 * slopes[behind + i]) +
                backward * (from[ahead + i] - value - (1 - backward) / 2 * slopes[ahead + i]) -
                leaving / 2 * slopes[here + i];
        }
    }
}

const rl_transport_kernels RL_KERNEL(rl_transport_kernel) = {find_slopes, advect};
