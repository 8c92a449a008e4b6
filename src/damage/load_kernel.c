#include "damage/load_kernel.h"

#include "damage/face_lanes.h"

/* Of the shear rate. A cell tumbles long before, and the strain may vanish. */
static const rl_real FASTEST_SPIN = 100;

typedef double wide_pack
    __attribute__((vector_size(RL_LANES * sizeof(double)), aligned(sizeof(double))));

/* Up to a vector of consecutive nodes. */
typedef struct {
    size_t node;
    int count;
} lanes;

RL_INLINE lanes lanes_at(const rl_run *run, int offset) {
    return (lanes){(size_t)rl_run_start(run) + (size_t)offset,
                   rl_imin(run->count - offset, RL_LANES)};
}

RL_INLINE void read_components(const rl_field *field, lanes at, size_t components,
                               rl_pack *values) {
    RL_UNROLL
    for (size_t c = 0; c < components; c++)
        values[c] =
            rl_load_some((const rl_real *)field->data + c * field->stride + at.node, at.count);
}

RL_INLINE void write_component(const rl_field *field, lanes at, size_t c, rl_pack value) {
    rl_store_some((rl_real *)field->data + c * field->stride + at.node, value, at.count);
}

/* 2 A:B */
RL_INLINE rl_pack product_of(const rl_pack a[RL_STRESS_COMPONENTS],
                             const rl_pack b[RL_STRESS_COMPONENTS]) {
    return 4 * (a[0] * b[0] + (a[0] * b[1] + a[1] * b[0]) / 2 + a[1] * b[1] + a[2] * b[2] +
                a[3] * b[3] + a[4] * b[4]);
}

/* Zero where the divisor is. */
RL_INLINE rl_pack quotient(rl_pack a, rl_pack b) {
    return rl_where(b > 0, a / (b + rl_where(b <= 0, rl_splat(1))));
}

static void split_gradient(const rl_damage *d, rl_chunk chunk) {
    const rl_run *runs = d->plasma->lattice->runs.items;
    for (const rl_run *run = runs + chunk.first_run; run < runs + chunk.end_run; run++) {
        rl_run_gradient gradient;
        d->gradient(d, run, &gradient);
        for (int i = 0; i < run->count; i += RL_LANES) {
            rl_pack g[3][3];
            RL_UNROLL
            for (int k = 0; k < 9; k++)
                g[k / 3][k % 3] = __builtin_convertvector(
                    *(const wide_pack *)(gradient.of[k / 3][k % 3] + i), rl_pack);
            const lanes at = lanes_at(run, i);
            const rl_pack mean = (g[0][0] + g[1][1] + g[2][2]) * (rl_real)(1.0 / 3);
            write_component(&d->tabulated, at, 0, g[0][0] - mean);
            write_component(&d->tabulated, at, 1, g[1][1] - mean);
            RL_UNROLL
            for (size_t k = 0; k < 3; k++) {
                const rl_pack below = g[(k + 2) % 3][(k + 1) % 3],
                              above = g[(k + 1) % 3][(k + 2) % 3];
                write_component(&d->tabulated, at, 2 + k, (below + above) / 2);
                write_component(&d->tabulated, at, RL_LOAD_SPIN + k, (below - above) / 2);
            }
        }
    }
}

RL_INLINE void keep_working_stress(const rl_damage *d, lanes at, const rl_pack *strain) {
    rl_pack stress[RL_STRESS_COMPONENTS];
    read_components(&d->stress, at, RL_STRESS_COMPONENTS, stress);
    const rl_pack ratio = quotient(product_of(stress, strain), product_of(strain, strain));
    RL_UNROLL
    for (size_t c = 0; c < RL_STRESS_COMPONENTS; c++)
        write_component(&d->tabulated, at, c, ratio * strain[c]);
}

static void relate_to_strain(const rl_damage *d, rl_chunk chunk) {
    const rl_run *runs = d->plasma->lattice->runs.items;
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = runs + chunk.first_run; run < runs + chunk.end_run; run++)
        for (int i = 0; i < run->count; i += RL_LANES) {
            const lanes at = lanes_at(run, i);
            rl_pack t[RL_LOAD_SPARE];
            read_components(&d->tabulated, at, RL_LOAD_SPARE, t);
            const rl_pack *spin = t + RL_LOAD_SPIN,
                          least = (spin[0] * spin[0] + spin[1] * spin[1] + spin[2] * spin[2]) *
                                  (1 / (FASTEST_SPIN * FASTEST_SPIN)),
                          per_rate = quotient(rl_splat(1),
                                              rl_pack_sqrt(rl_pack_max(product_of(t, t), least)));
            RL_UNROLL
            for (size_t k = 0; k < 3; k++)
                write_component(&d->tabulated, at, RL_LOAD_SPIN + k, per_rate * spin[k]);
            if (d->options.working_stress)
                keep_working_stress(d, at, t);
        }
    rl_restore_denormals(mode);
}

static void compose(const rl_damage *d, rl_chunk chunk) {
    const rl_run *runs = d->plasma->lattice->runs.items;
    const rl_real fluidity = (rl_real)d->options.fluidity;
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = runs + chunk.first_run; run < runs + chunk.end_run; run++)
        for (int i = 0; i < run->count; i += RL_LANES) {
            const lanes at = lanes_at(run, i);
            rl_pack t[RL_LOAD_SPARE];
            read_components(&d->tabulated, at, RL_LOAD_SPARE, t);
            const rl_pack size = rl_pack_sqrt(rl_pack_max(product_of(t, t), rl_splat(0))),
                          normal[3] = {t[0], t[1], -t[0] - t[1]};
            RL_UNROLL
            for (size_t k = 0; k < 3; k++) {
                const size_t row = (k + 2) % 3, column = (k + 1) % 3;
                const rl_pack spin = size * t[RL_LOAD_SPIN + k];
                write_component(&d->tabulated, at, 3 * k + k, fluidity * normal[k]);
                write_component(&d->tabulated, at, 3 * row + column, fluidity * (t[2 + k] + spin));
                write_component(&d->tabulated, at, 3 * column + row, fluidity * (t[2 + k] - spin));
            }
        }
    rl_restore_denormals(mode);
}

static void smooth(const rl_transport *t, rl_chunk chunk, int axis, const rl_field *from,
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

const rl_load_kernels RL_KERNEL(rl_load_kernel) = {split_gradient, relate_to_strain, compose,
                                                   smooth};
