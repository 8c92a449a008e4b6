#include "plasma/memory_limit.h"

#include "base/parallel.h"

RL_KERNEL_TABLE(rl_streams_kernel, rl_update_streams);

enum { PIECE = 1024 };

rl_status rl_streams_create(size_t nodes, rl_precision precision, rl_field *streams) {
    return rl_field_create(&(rl_lattice){.stride = rl_padded_stride(nodes)}, RL_Q, precision,
                           streams);
}

typedef struct {
    const rl_field *streams;
    rl_isa isa;
    size_t ahead;
} sweep;

static void update_pieces(void *context, size_t first, size_t end) {
    const sweep *s = context;
    rl_update_streams[s->isa][s->streams->precision](s->streams, first * PIECE, end * PIECE,
                                                     s->ahead);
}

/* As in the step, a thread that has done its share helps the next. */
double rl_streams_rate(const rl_field *streams, rl_isa isa, size_t bytes_ahead, double seconds) {
    const size_t pieces = streams->stride / PIECE;
    const double start = rl_now();
    double updates = 0;
    do {
        rl_parallel_for(pieces, 1 + pieces / 128, update_pieces,
                        &(sweep){streams, isa, bytes_ahead / rl_field_value_size(streams)});
        updates += (double)(pieces * PIECE);
    } while (rl_now() - start < seconds);
    return updates / (rl_now() - start);
}
