#include "plasma/stress.h"

#include "plasma/collision.h"
#include "plasma/stored.h"

enum { STRETCH = 4 * RL_LONGEST_STRIP }; /* nodes of a run that are taken at once */

/* As rl_plasma_populations. */
static void read_stretch(const rl_plasma *plasma, const rl_run *run, int first, int count,
                         rl_real f[RL_Q][STRETCH]) {
    const rl_walls *walls = &plasma->walls;
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++) {
        const rl_stored *slots =
            (const rl_stored *)plasma->populations.data + rl_plasma_slot(plasma, run, q) + first;
        for (int i = 0; i < count; i += RL_LANES) {
            rl_prefetch_far(slots + i + 4 * (size_t)STRETCH);
            rl_store(f[q] + i, rl_stored_load(slots + i, rl_imin(count - i, RL_LANES)));
        }
    }
    for (int s = run->first_strip; s < run->first_strip + run->strips; s++) {
        const rl_strip strip = plasma->lattice->strips.items[s];
        const int end = rl_imin(strip.offset + strip.count, first + count);
        for (int i = rl_imax(strip.offset, first); i < end && walls->link_of_strip[s] >= 0; i++) {
            const int link = walls->link_of_strip[s] + i - strip.offset;
            f[rl_opposite(strip.direction)][i - first] =
                rl_stored_value(((const rl_stored *)walls->returning.data)[link]) +
                ((const rl_real *)walls->slope.data)[link] * f[strip.direction][i - first];
        }
    }
}

RL_INLINE void blend_vector(const rl_plasma *plasma, size_t node, int count, rl_nodes *n,
                            const rl_field *mean, rl_real weight) {
    const rl_real *load = (const rl_real *)plasma->load.data + node;
    const size_t stride = plasma->load.stride;
    RL_UNROLL
    for (size_t k = 0; k < 3; k++)
        n->force[k] = (rl_real)plasma->body_force.at[k] + rl_load_some(load + k * stride, count);
    rl_take_moments(n);
    const rl_flux flux = rl_flux_of(n);
    const rl_pack tau = (rl_real)plasma->options.tau +
                        (rl_real)plasma->options.contrast *
                            rl_load_some(load + RL_OCCUPANCY * stride, count),
                  factor = (rl_real)0.5 / tau - 1;
    const rl_pack parts[RL_STRESS_COMPONENTS] = {flux.normal[0], flux.normal[1], flux.shear[2],
                                                 flux.shear[1], flux.shear[0]};
    RL_UNROLL
    for (size_t c = 0; c < RL_STRESS_COMPONENTS; c++) {
        rl_real *values = (rl_real *)mean->data + c * mean->stride + node;
        const rl_pack before = rl_load_some(values, count);
        rl_store_some(values, before + weight * (factor * parts[c] - before), count);
    }
}

rl_stress_kernel RL_KERNEL(rl_blend_stress);

void RL_KERNEL(rl_blend_stress)(const rl_plasma *plasma, const rl_run *run, const rl_field *mean,
                                double weight) {
    const unsigned mode = rl_flush_denormals();
    for (int first = 0; first < run->count; first += STRETCH) {
        const int count = rl_imin(run->count - first, STRETCH);
        _Alignas(64) rl_real f[RL_Q][STRETCH];
        read_stretch(plasma, run, first, count, f);
        for (int i = 0; i < count; i += RL_LANES) {
            rl_nodes n;
            RL_UNROLL
            for (int q = 0; q < RL_Q; q++)
                n.f[q] = rl_load(f[q] + i);
            blend_vector(plasma, (size_t)rl_run_start(run) + (size_t)(first + i),
                         rl_imin(count - i, RL_LANES), &n, mean, (rl_real)weight);
        }
    }
    rl_restore_denormals(mode);
}
