#include "damage/load.h"

#include "damage/face_lanes.h"

rl_smoothing_kernel RL_KERNEL(rl_smooth);

void RL_KERNEL(rl_smooth)(const rl_transport *t, rl_chunk chunk, int axis, const rl_field *from,
                          const rl_field *to) {
    const rl_real *values = from->data;
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = t->lattice->runs.items + chunk.first_run;
         run < t->lattice->runs.items + chunk.end_run; run++)
        for (int i = 0, count = run->count; i < count; i += RL_LANES) {
            const ptrdiff_t here = rl_run_start(run) + i;
            const rl_pack own = rl_load(values + here),
                          curvature = rl_load(values + rl_run_neighbour(run, 2 * axis + 1) + i) +
                                      rl_load(values + rl_run_neighbour(run, 2 * axis + 2) + i) -
                                      2 * own;
            rl_store_some((rl_real *)to->data + here,
                          own + rl_where(rl_open_lanes(t->edges + here, 3 << 2 * axis),
                                         (rl_real)(1.0 / 3) * curvature),
                          rl_imin(count - i, RL_LANES));
        }
    rl_restore_denormals(mode);
}
