#include "damage/transport.h"

#include "damage/face_lanes.h"

/* Values are doubles, but their differences need only the precision of the velocity. */
typedef double wide_pack
    __attribute__((vector_size(RL_LANES * sizeof(double)), aligned(sizeof(double))));

RL_INLINE rl_pack difference(const double *a, const double *b) {
    return __builtin_convertvector(*(const wide_pack *)a - *(const wide_pack *)b, rl_pack);
}

RL_INLINE void look_ahead(const double *values) {
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane += 8)
        rl_prefetch(values + lane + 256);
}

/* Monotonised central. */
static void find_slopes(const rl_transport *transport, rl_chunk chunk, int axis,
                        const double *values) {
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = transport->lattice->runs.items + chunk.first_run;
         run < transport->lattice->runs.items + chunk.end_run; run++) {
        const double *here = values + rl_run_start(run),
                     *ahead = values + rl_run_neighbour(run, 2 * axis + 1),
                     *behind = values + rl_run_neighbour(run, 2 * axis + 2);
        const uint8_t *closed = transport->closed + rl_run_start(run);
        rl_real *out = (rl_real *)transport->slope.data + rl_run_start(run);
        for (int i = 0, count = run->count; i < count; i += RL_LANES) {
            const rl_pack before = difference(here + i, behind + i),
                          after = difference(ahead + i, here + i), zero = {0};
            const rl_pack slope =
                rl_pack_min(rl_pack_max((before + after) / 2,
                                        rl_pack_min(2 * rl_pack_max(before, after), zero)),
                            rl_pack_max(2 * rl_pack_min(before, after), zero));
            look_ahead(ahead + i);
            rl_prefetch(out + i + 256);
            rl_store_some(out + i, rl_where(rl_open_lanes(closed + i, 3 << 2 * axis), slope),
                          rl_imin(count - i, RL_LANES));
        }
    }
    rl_restore_denormals(mode);
}

/* Lax and Wendroff's scheme, as upwinding plus limited slopes, with the speeds at the two faces. */
static void advect(const rl_transport *transport, rl_chunk chunk, int axis, const rl_field *flows,
                   double time, const double *from, double *to) {
    const rl_real *slopes = transport->slope.data, step = (rl_real)time;
    const rl_real *u = (const rl_real *)flows->data + rl_field_slot(flows, axis, 0);
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = transport->lattice->runs.items + chunk.first_run;
         run < transport->lattice->runs.items + chunk.end_run; run++)
        for (int i = 0, count = run->count; i < count; i += RL_LANES) {
            const ptrdiff_t here = rl_run_start(run) + i,
                            ahead = rl_run_neighbour(run, 2 * axis + 1) + i,
                            behind = rl_run_neighbour(run, 2 * axis + 2) + i;
            const uint8_t *closed = transport->closed + here;
            const rl_pack zero = {0};
            const rl_pack rear = rl_where(rl_open_lanes(closed, 2 << 2 * axis),
                                          step * rl_load(u + behind)),
                          front = rl_where(rl_open_lanes(closed, 1 << 2 * axis),
                                           step * rl_load(u + here));
            const rl_pack forward = rl_pack_max(rear, zero), backward = rl_pack_max(-front, zero);
            const rl_pack leaving = rl_pack_max(front, zero) * (1 - rl_pack_max(front, forward)) -
                                    rl_pack_max(-rear, zero) * (1 - rl_pack_max(-rear, backward));
            const rl_pack change = forward * (difference(from + behind, from + here) +
                                              (1 - forward) / 2 * rl_load(slopes + behind)) +
                                   backward * (difference(from + ahead, from + here) -
                                               (1 - backward) / 2 * rl_load(slopes + ahead)) -
                                   leaving / 2 * rl_load(slopes + here);
            const wide_pack value =
                *(const wide_pack *)(from + here) + __builtin_convertvector(change, wide_pack);
            look_ahead(from + ahead);
            look_ahead(to + here);
            rl_prefetch(u + here + 256);
            rl_prefetch(slopes + ahead + 256);
            if (i + RL_LANES <= count)
                *(wide_pack *)(to + here) = value;
            else
                memcpy(to + here, &(wide_pack[]){value}, (size_t)(count - i) * sizeof *to);
        }
    rl_restore_denormals(mode);
}

static void find_speeds(const rl_lattice *lattice, rl_chunk chunk, const rl_field *flows,
                        double largest[3]) {
    for (int k = 0; k < 3; k++) {
        rl_pack fastest = rl_splat(largest[k]);
        for (const rl_run *run = lattice->runs.items + chunk.first_run;
             run < lattice->runs.items + chunk.end_run; run++)
            for (int i = 0; i < run->count; i += RL_LANES) {
                const rl_pack u = rl_load_some((const rl_real *)flows->data +
                                                   rl_field_slot(flows, k, rl_run_start(run) + i),
                                               rl_imin(run->count - i, RL_LANES));
                fastest = rl_pack_max(rl_pack_max(u, -u), fastest);
            }
        largest[k] = rl_pack_largest(fastest);
    }
}

const rl_transport_kernels RL_KERNEL(rl_transport_kernel) = {find_slopes, advect, find_speeds};
