#include "plasma/memory_limit.h"

#include "base/simd.h"

enum { FARTHEST_INTO_INNERMOST = 768 }; /* bytes */

rl_streams_kernel RL_KERNEL(rl_update_streams);

void RL_KERNEL(rl_update_streams)(const rl_field *streams, size_t first, size_t end, size_t ahead) {
    rl_real *const data = streams->data;
    const size_t stride = streams->stride;
    for (size_t node = first; node < end; node += RL_LANES) {
        RL_UNROLL
        for (size_t q = 0; q < RL_Q; q++) {
            if (ahead * sizeof(rl_real) > FARTHEST_INTO_INNERMOST)
                rl_prefetch_far(data + q * stride + node + ahead);
            else if (ahead > 0)
                rl_prefetch(data + q * stride + node + ahead);
            rl_store(data + q * stride + node, 1 - rl_load(data + q * stride + node));
        }
    }
}
