#include "plasma/step_kernel.h"

#include "plasma/collision.h"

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
    rl_pack flux, energy, peak_squared, wall_power, wall_leak;
} sums;

/* Where a node's relaxation time comes from, before any subgrid model. */
typedef enum { UNIFORM, FROM_CELLS, FROM_TABLE } viscosity;

/* Known when compiling, so that each variant is a loop of its own with no branch. */
typedef struct {
    viscosity viscosity;
    bool regularised, eddies;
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
                         : c->force[k];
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

/* Walls follow the central linear interpolation of Ginzburg et al. (2008). For a link q into the
 * wall, with f* the populations after collision:
 *
 *   f_back(x, t + 1) = f*_q(x, t) - slope f*_back(x, t) + slope f_q(x, t + 1) + sliding.
 *
 * The first two terms are stored after one collision and the third is added before the next. Every
 * term is then the node's own, is in the cache, and needs nothing from another rank. */
RL_INLINE void finish_reflections(const rl_plasma *plasma, const rl_run *run,
                                  rl_real *const slot[RL_Q], sums *sum) {
    const rl_real *slopes = plasma->wall_slope.data, *speeds = plasma->wall_speed.data;
    for (int s = 0; s < run->strips; s++) {
        const rl_strip strip = plasma->lattice->strips.items[run->first_strip + s];
        const rl_real *ahead = slot[strip.direction] + strip.offset;
        rl_real *back = slot[rl_opposite(strip.direction)] + strip.offset;
        for (int i = 0; i < strip.count; i += RL_LANES) {
            const int count = rl_imin(strip.count - i, RL_LANES);
            const rl_pack term =
                rl_load(slopes + strip.first_link + i) * rl_load_some(ahead + i, count);
            rl_store_some(back + i, rl_load_some(back + i, count) + term, count);
            sum->wall_leak += term;
            if (speeds)
                sum->wall_power -= rl_load(speeds + strip.first_link + i) * term;
        }
    }
}

/* Reads the run as the step left it, and writes where the next step will look. */
RL_INLINE void begin_reflections(const rl_plasma *plasma, const rl_run *run,
                                 rl_real *const slot[RL_Q], sums *sum) {
    const rl_real *slopes = plasma->wall_slope.data, *speeds = plasma->wall_speed.data;
    const bool even = plasma->state.steps % 2 == 0;
    for (int s = 0; s < run->strips; s++) {
        const rl_strip strip = plasma->lattice->strips.items[run->first_strip + s];
        const int q = strip.direction, back = rl_opposite(q);
        const rl_real *outgoing = slot[back] + strip.offset, *inward = slot[q] + strip.offset;
        rl_real *target = (rl_real *)plasma->populations.data + strip.offset +
                          rl_field_slot(&plasma->populations, even ? q : back,
                                        even ? rl_run_neighbour(run, q) : rl_run_start(run));
        const rl_real weight = (rl_real)rl_weight(q);
        for (int i = 0; i < strip.count; i += RL_LANES) {
            const int count = rl_imin(strip.count - i, RL_LANES);
            const rl_pack slope = rl_load(slopes + strip.first_link + i),
                          out = rl_load_some(outgoing + i, count);
            rl_pack term =
                weight * (rl_real)plasma->state.refund - slope * rl_load_some(inward + i, count);
            if (speeds) {
                const rl_pack speed = rl_load(speeds + strip.first_link + i);
                term -= 6 * weight * (1 + slope) * speed;
                sum->wall_power -= rl_where(rl_first_lanes(count), speed * (2 * out + term));
            }
            rl_store_some(target + i, out + term, count);
            sum->wall_leak += rl_where(rl_first_lanes(count), term);
        }
    }
}

RL_INLINE void update_run(const rl_plasma *plasma, const constants *c, const rl_run *run, variant v,
                          sums *sum) {
    rl_real *slot[RL_Q];
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++)
        slot[q] = (rl_real *)plasma->populations.data + rl_plasma_slot(plasma, run, q);
    const size_t start = (size_t)rl_run_start(run);
    const int count = run->count;

    finish_reflections(plasma, run, slot, sum);
    int i = 0;
    for (; i + RL_LANES <= count; i += RL_LANES)
        update_nodes(c, slot, start, i, RL_LANES, v, sum);
    if (i < count)
        update_nodes(c, slot, start, i, count - i, v, sum);
    begin_reflections(plasma, run, slot, sum);
}

RL_INLINE sums update_chunk(const rl_plasma *plasma, const constants *c, int chunk, variant v) {
    sums sum = {0};
    const rl_chunk runs = plasma->lattice->chunks.items[chunk];
    for (int r = runs.first_run; r < runs.end_run; r++)
        update_run(plasma, c, &plasma->lattice->runs.items[r], v, &sum);
    return sum;
}

RL_INLINE sums update_by_variant(const rl_plasma *plasma, const constants *c, int chunk) {
    if (plasma->options.collision == RL_REGULARISED && c->table)
        return update_chunk(plasma, c, chunk, (variant){FROM_TABLE, true, true});
    if (plasma->options.collision == RL_REGULARISED)
        return c->eddy > 0 ? update_chunk(plasma, c, chunk, (variant){UNIFORM, true, true})
                           : update_chunk(plasma, c, chunk, (variant){UNIFORM, true, false});
    if (c->load)
        return update_chunk(plasma, c, chunk, (variant){FROM_CELLS, false});
    return c->table ? update_chunk(plasma, c, chunk, (variant){FROM_TABLE, false})
                    : update_chunk(plasma, c, chunk, (variant){UNIFORM, false});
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

    const sums sum = update_by_variant(plasma, &c, chunk);
    copy_across_periodic_faces(plasma, chunk);
    plasma->chunk_tallies[chunk] = (rl_plasma_tally){
        rl_pack_sum(sum.flux), rl_pack_sum(sum.energy), rl_pack_largest(sum.peak_squared),
        rl_pack_sum(sum.wall_power), rl_pack_sum(sum.wall_leak)};
}
