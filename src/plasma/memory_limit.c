#include "plasma/memory_limit.h"

RL_KERNEL_TABLE(rl_streams_kernel, rl_update_streams);

enum { PIECE = 1024 };

rl_status rl_streams_create(size_t nodes, rl_precision precision, rl_field *streams) {
    return rl_field_create(&(rl_lattice){.stride = rl_padded_stride(nodes)}, RL_Q, precision,
                           streams);
}

double rl_streams_rate(const rl_field *streams, rl_isa isa, double seconds) {
    const size_t pieces = streams->stride / PIECE;
    const double start = rl_now();
    double updates = 0;
    do {
#pragma omp parallel for schedule(static)
        for (size_t piece = 0; piece < pieces; piece++)
            rl_update_streams[isa][streams->precision](streams, piece * PIECE, (piece + 1) * PIECE);
        updates += (double)(pieces * PIECE);
    } while (rl_now() - start < seconds);
    return updates / (rl_now() - start);
}
