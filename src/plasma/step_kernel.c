#include "plasma/step_kernel.h"

#include "plasma/collision.h"
#include "plasma/reflection.h"

typedef struct {
    rl_pack force[3];
    rl_rates rate;
    rl_real tau, contrast, magic, bgk, eddy;
    const rl_tau_table *table;
    const rl_real *load;
    rl_real *velocity;
    size_t stride;
} constants;

typedef struct {
    rl_pack flux, energy, peak_squared;
    rl_wall_sums wall;
} sums;

/* Where a node's relaxation time comes from, before any subgrid model. */
typedef enum { UNIFORM, FROM_CELLS, FROM_TABLE } viscosity;

/* Known when compiling, so that each variant is a loop of its own with no branch. */
typedef struct {
    viscosity viscosity;
    bool forced, regularised, eddies;
} variant;

RL_INLINE rl_rates rates_at(const constants *c, rl_pack excess) {
    const rl_real half = 0.5F;
    return (rl_rates){1 / (excess + half), excess / (c->magic + excess * (half + c->bgk * excess))};
}

/* tau - 1/2 */
RL_INLINE rl_pack excess_at(const constants *c, viscosity from, size_t node, const rl_flux *flux) {
    const rl_real half = 0.5F;
    if (from == FROM_CELLS)
        return c->tau - half + c->contrast * rl_load(c->load + RL_OCCUPANCY * c->stride + node);
    if (from == UNIFORM)
        return rl_splat(c->tau - half);
    rl_real lanes[RL_LANES];
    rl_store(lanes, rl_flux_squared(flux));
#pragma omp simd
    for (int lane = 0; lane < RL_LANES; lane++)
        lanes[lane] = rl_tau_excess(c->table, (float)lanes[lane]);
    return rl_load(lanes);
}

/* See rl_eddy_tau. */
RL_INLINE rl_pack with_eddies(const constants *c, rl_pack excess, const rl_flux *flux) {
    const rl_real half = 0.5F;
    const rl_pack *n = flux->normal, *s = flux->shear, tau = excess + half;
    const rl_pack volume = n[0] * (n[1] * n[2] - s[2] * s[2]) -
                           s[0] * (s[0] * n[2] - 2 * s[1] * s[2]) - s[1] * s[1] * n[1];
    const rl_pack drive =
        rl_pack_max(volume, -volume) / (rl_flux_squared(flux) + (rl_real)RL_NO_FLUX);
    return half * (tau - 1 + rl_pack_sqrt(tau * tau + c->eddy * drive));
}

RL_INLINE void update_nodes(const constants *c, rl_real *const slot[RL_Q], size_t start, int i,
                            int count, variant v, sums *sum) {
    const size_t node = start + (size_t)i;
    rl_nodes n;
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++) {
        n.f[q] = rl_load_some(slot[q] + i, count);
        rl_prefetch(slot[q] + i);
    }
    RL_UNROLL
    for (size_t k = 0; k < 3; k++)
        n.force[k] = v.viscosity == FROM_CELLS
                         ? c->force[k] + rl_load(c->load + k * c->stride + node)
                     : v.forced ? c->force[k]
                                : rl_splat(0);
    rl_take_moments(&n);
    const rl_flux flux = rl_flux_of(&n);
    const rl_pack excess = excess_at(c, v.viscosity, node, &flux);
    const rl_rates rate = v.eddies                 ? rates_at(c, with_eddies(c, excess, &flux))
                          : v.viscosity == UNIFORM ? c->rate
                                                   : rates_at(c, excess);
    if (v.regularised)
        rl_collide_regularised(&n, &flux, rate.even);
    else
        rl_collide_trt(&n, rate);

    RL_UNROLL
    for (int q = 0; q < RL_Q; q++)
        rl_store_some(slot[q] + i, n.f[rl_opposite(q)], count);
    rl_pack *u = n.u, squared = u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
    if (c->velocity) {
        RL_UNROLL
        for (size_t k = 0; k < 3; k++)
            rl_store_some(c->velocity + k * c->stride + node, u[k], count);
    }
    if (count < RL_LANES) {
        squared = rl_where(rl_first_lanes(count), squared);
        u[0] = rl_where(rl_first_lanes(count), u[0]);
    }
    sum->flux += u[0];
    sum->energy += squared;
    sum->peak_squared = rl_pack_max(squared, sum->peak_squared);
}

RL_INLINE void update_run(const rl_plasma *plasma, const constants *c, const rl_run *run, variant v,
                          sums *sum) {
    rl_real *slot[RL_Q];
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++)
        slot[q] = (rl_real *)plasma->populations.data + rl_plasma_slot(plasma, run, q);
    const size_t start = (size_t)rl_run_start(run);
    const int count = run->count;

    int i = 0;
    for (; i + RL_LANES <= count; i += RL_LANES)
        update_nodes(c, slot, start, i, RL_LANES, v, sum);
    if (i < count)
        update_nodes(c, slot, start, i, count - i, v, sum);
}

static void reflect(const rl_plasma *plasma, int run, bool after, rl_wall_sums *sum) {
    const bool even = plasma->state.steps % 2 == 0;
    if (after)
        even ? rl_reflect(plasma, run, true, true, sum) : rl_reflect(plasma, run, false, true, sum);
    else
        even ? rl_reflect(plasma, run, true, false, sum)
             : rl_reflect(plasma, run, false, false, sum);
}

/* The walls of a run are finished one run later, when its vectors have reached the cache. */
RL_INLINE sums update_chunk(const rl_plasma *plasma, const constants *c, int chunk, variant v) {
    sums sum = {0};
    rl_wall_sums wall = {0};
    const rl_chunk runs = plasma->lattice->chunks.items[chunk];
    for (int r = runs.first_run; r <= runs.end_run; r++) {
        if (r < runs.end_run && plasma->lattice->runs.items[r].strips > 0)
            reflect(plasma, r, false, &wall);
        if (r < runs.end_run)
            update_run(plasma, c, &plasma->lattice->runs.items[r], v, &sum);
        if (r > runs.first_run && plasma->lattice->runs.items[r - 1].strips > 0)
            reflect(plasma, r - 1, true, &wall);
    }
    sum.wall = wall;
    return sum;
}

RL_INLINE sums update_by_variant(const rl_plasma *plasma, const constants *c, int chunk) {
    const bool regularised = plasma->options.collision == RL_REGULARISED;
    if (c->load)
        return update_chunk(plasma, c, chunk, (variant){FROM_CELLS, true, false, false});
    if (c->table)
        return regularised
                   ? update_chunk(plasma, c, chunk, (variant){FROM_TABLE, true, true, true})
                   : update_chunk(plasma, c, chunk, (variant){FROM_TABLE, true, false, false});
    if (!regularised)
        return update_chunk(plasma, c, chunk, (variant){UNIFORM, true, false, false});
    if (rl_norm(plasma->body_force) > 0)
        return update_chunk(plasma, c, chunk, (variant){UNIFORM, true, true, true});
    return c->eddy > 0 ? update_chunk(plasma, c, chunk, (variant){UNIFORM, false, true, true})
                       : update_chunk(plasma, c, chunk, (variant){UNIFORM, false, true, false});
}

/* No other chunk touches either end of these copies during the step. */
RL_INLINE void copy_across_periodic_faces(const rl_plasma *plasma, int chunk) {
    const rl_halo_side *side =
        &plasma->halo.side[plasma->state.steps % 2 ? RL_TO_OWNERS : RL_TO_GHOSTS];
    rl_real *f = plasma->populations.data;
    const rl_copy *end = side->copies + side->first_copy[chunk + 1];
    for (const rl_copy *copy = side->copies + side->first_copy[chunk]; copy < end; copy++)
        f[copy->to] = f[copy->from];
}

rl_step_kernel RL_KERNEL(rl_step_chunk);

void RL_KERNEL(rl_step_chunk)(const rl_plasma *plasma, int chunk, bool keep_velocity) {
    const rl_plasma_options *o = &plasma->options;
    constants c = {.tau = (rl_real)o->tau,
                   .contrast = (rl_real)o->contrast,
                   .magic = o->collision == RL_TRT ? (rl_real)o->magic : 0,
                   .bgk = (rl_real)(o->collision == RL_BGK),
                   .eddy = (rl_real)rl_eddy_factor(o->smagorinsky),
                   .table = plasma->tau_table,
                   .load = plasma->load.data,
                   .velocity = keep_velocity ? plasma->velocity.data : NULL,
                   .stride = plasma->lattice->stride};
    c.rate = rates_at(&c, rl_splat(o->tau - 0.5));
    for (int k = 0; k < 3; k++)
        c.force[k] = rl_splat(plasma->body_force.at[k]);

    const unsigned mode = rl_flush_denormals();
    const sums sum = update_by_variant(plasma, &c, chunk);
    rl_restore_denormals(mode);
    copy_across_periodic_faces(plasma, chunk);
    plasma->chunk_tallies[chunk] = (rl_plasma_tally){
        rl_pack_sum(sum.flux), rl_pack_sum(sum.energy), rl_pack_largest(sum.peak_squared),
        rl_pack_sum(sum.wall.power), rl_pack_sum(sum.wall.leak)};
}
