#include "plasma/step_kernel.h"

#include "base/random.h"
#include "plasma/collision.h"
#include "plasma/pieces.h"
#include "plasma/reflection.h"

typedef struct {
    rl_pack force[3];
    rl_rates rate;
    rl_real tau, contrast, magic, bgk, eddy;
    const rl_tau_table *table;
    const rl_real *load, *frame, *lining;
    rl_real frame_rate, spin[3];
    rl_real *velocity, *at_walls, *crossing;
    size_t stride;
    uint32_t salt;
    bool isotropic, tallies;
    const rl_link_streams *links;
} constants;

typedef struct {
    rl_pack flux[3], energy, peak_squared;
    rl_wall_sums wall;
} sums;

/* Where a node's relaxation time comes from, before any subgrid model. */
typedef enum { UNIFORM, FROM_CELLS, FROM_TABLE } viscosity;

/* Known when compiling, so that each variant is a loop of its own with no branch. */
typedef struct {
    viscosity viscosity;
    bool forced, regularised, eddies, frame;
} variant;

static const variant WITH_CELLS = {.viscosity = FROM_CELLS, .forced = true};
static const variant NEWTONIAN = {.viscosity = UNIFORM, .forced = true};
static const variant THINNING = {.viscosity = FROM_TABLE, .forced = true};
static const variant REGULARISED = {.viscosity = UNIFORM, .regularised = true};
static const variant WITH_EDDIES = {.viscosity = UNIFORM, .regularised = true, .eddies = true};
static const variant FORCED_WITH_EDDIES = {
    .viscosity = UNIFORM, .forced = true, .regularised = true, .eddies = true};
static const variant THINNING_WITH_EDDIES = {
    .viscosity = FROM_TABLE, .forced = true, .regularised = true, .eddies = true};
static const variant IN_FRAME = {
    .viscosity = UNIFORM, .forced = true, .regularised = true, .eddies = true, .frame = true};

/* `excess` is tau - 1/2. The odd part has the excess magic / excess for TRT, and the same one for
 * BGK, which has bgk = 1 and magic = 0. */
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

/* See rl_lining_excess. */
RL_INLINE rl_pack lined(const constants *c, size_t node, const rl_pack u[3], const rl_flux *flux) {
    const rl_pack lining = rl_load(c->lining + node),
                  speed = rl_pack_sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]) +
                          (rl_real)RL_LINING_AT_REST;
    const rl_pack at_wall = (rl_real)RL_WALL_LINING * (speed + (rl_real)RL_LINING_SPEED);
    const rl_pack attached = (rl_real)RL_ATTACHED_STRESS * speed * speed /
                                 rl_pack_sqrt(rl_flux_squared(flux) + (rl_real)RL_NO_FLUX) +
                             lining * (rl_real)RL_LEAST_LINING;
    return rl_pack_max(rl_pack_min(rl_pack_min(speed * lining, at_wall), attached),
                       lining * (rl_real)(0.5 / RL_LINED_TWICE));
}

RL_INLINE void enter_frame(const constants *c, size_t node, int count, rl_nodes *n) {
    rl_pack w[3], slope[3], crossing = rl_load_some(c->crossing + node, count);
    RL_UNROLL
    for (size_t k = 0; k < 3; k++) {
        w[k] = c->frame_rate * rl_load(c->frame + (RL_FRAME_MODE + k) * c->stride + node);
        slope[k] = rl_load(c->frame + (RL_FRAME_SLOPE + k) * c->stride + node);
    }
    rl_enter_frame(n, rl_load(c->frame + RL_FRAME_SHARE * c->stride + node), w, slope, c->spin,
                   &crossing);
    rl_store_some(c->crossing + node, crossing, count);
}

RL_INLINE void look_ahead_in_fields(const constants *c, size_t node, variant v) {
    RL_UNROLL
    for (size_t k = 0; k < RL_LOAD_COMPONENTS; k++)
        if (v.viscosity == FROM_CELLS)
            rl_look_ahead(c->load + k * c->stride + node);
    if (v.eddies && c->lining) {
        rl_look_ahead(c->lining + node);
        RL_UNROLL
        for (size_t k = 0; k < RL_WALL_MOMENTS; k++)
            rl_look_ahead(c->at_walls + k * c->stride + node);
    }
}

/* A piece between its loads and its collision. */
typedef struct {
    rl_nodes nodes;
    rl_flux flux;
    rl_rates rate;
} pending;

RL_INLINE void load_piece(const constants *c, const rl_pieces *pieces, const rl_piece *piece,
                          variant v, pending *p) {
    const size_t node = (size_t)piece->row[RL_OWN_ROW];
    rl_nodes *n = &p->nodes;
    rl_piece_load(pieces, piece, n->f);
    look_ahead_in_fields(c, node, v);
    RL_UNROLL
    for (size_t k = 0; k < 3; k++) {
        if (v.viscosity == FROM_CELLS)
            n->force[k] = c->force[k] + rl_load(c->load + k * c->stride + node);
        else
            n->force[k] = v.forced ? c->force[k] : rl_splat(0);
    }
    rl_take_moments(n);
    if (v.frame)
        enter_frame(c, node, piece->count, n);
    p->flux = rl_flux_of(n);
    const rl_pack excess = excess_at(c, v.viscosity, node, &p->flux);
    if (v.eddies && c->lining)
        p->rate = rates_at(
            c, rl_pack_max(with_eddies(c, excess, &p->flux), lined(c, node, n->u, &p->flux)));
    else if (v.eddies)
        p->rate = rates_at(c, with_eddies(c, excess, &p->flux));
    else
        p->rate = v.viscosity == UNIFORM ? c->rate : rates_at(c, excess);
}

/* For slip.h. */
RL_INLINE void keep_at_walls(const constants *c, const rl_piece *piece, const rl_nodes *n) {
    const size_t node = (size_t)piece->row[RL_OWN_ROW];
    if (!rl_any(rl_load(c->lining + node) >= (rl_real)RL_LINED))
        return;
    RL_UNROLL
    for (size_t k = 0; k < RL_WALL_MOMENTS; k++)
        rl_store_some(c->at_walls + k * c->stride + node,
                      k == RL_WALL_DENSITY ? n->density : n->u[k], piece->count);
}

RL_INLINE void add_to_tally(const rl_piece *piece, const rl_pack u[3], sums *sum) {
    const rl_pack squared = rl_first_of(u[0] * u[0] + u[1] * u[1] + u[2] * u[2], piece->count);
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        sum->flux[k] += rl_first_of(u[k], piece->count);
    sum->energy += squared;
    sum->peak_squared = rl_pack_max(squared, sum->peak_squared);
}

RL_INLINE void collide_piece(const constants *c, const rl_pieces *pieces, const rl_piece *piece,
                             variant v, pending *p, sums *sum) {
    rl_pack isotropy[3] = {0};
    if (v.regularised && !v.frame && c->isotropic)
        rl_isotropy_terms(p->nodes.u, isotropy);
    if (v.regularised)
        rl_collide_regularised(&p->nodes, &p->flux, p->rate.even, isotropy);
    else
        rl_collide_trt(&p->nodes, p->rate);
    const rl_pack *u = p->nodes.u;
    rl_dither(p->nodes.f, u, c->salt);
    rl_piece_store(pieces, piece, p->nodes.f);
    if (c->velocity) {
        RL_UNROLL
        for (size_t k = 0; k < 3; k++)
            rl_store_some(c->velocity + k * c->stride + piece->row[RL_OWN_ROW], u[k], piece->count);
    }
    if (v.eddies && c->lining)
        keep_at_walls(c, piece, &p->nodes);
    if (c->tallies)
        add_to_tally(piece, u, sum);
}

RL_INLINE void update_in_turn(const constants *c, const rl_pieces *pieces, const rl_piece *first,
                              const rl_piece *end, variant v, sums *sum) {
    for (const rl_piece *next = first; next < end; next++) {
        const rl_piece piece = *next; /* a copy, which no store can change */
        pending now;
        load_piece(c, pieces, &piece, v, &now);
        collide_piece(c, pieces, &piece, v, &now, sum);
    }
}

/* The regularised collision needs only a few moments, so there are registers for two pieces. One
 * collides while the next waits for the roots and quotients of its rate. */
RL_INLINE void update_overlapped(const constants *c, const rl_pieces *pieces, const rl_piece *first,
                                 const rl_piece *end, variant v, sums *sum) {
    pending now = {0}, coming = {0};
    for (const rl_piece *next = first; next <= end; next++) {
        if (next < end)
            load_piece(c, pieces, next, v, &coming);
        if (next > first) {
            const rl_piece piece = next[-1];
            collide_piece(c, pieces, &piece, v, &now, sum);
        }
        now = coming;
    }
}

RL_INLINE void update_batch(const constants *c, const rl_pieces *pieces, int batch, variant v,
                            sums *sum) {
    const rl_piece *first = pieces->items + pieces->of_batch[batch],
                   *end = pieces->items + pieces->of_batch[batch + 1];
    if (v.regularised)
        update_overlapped(c, pieces, first, end, v, sum);
    else
        update_in_turn(c, pieces, first, end, v, sum);
}

static __attribute__((noinline)) void reflect(const rl_plasma *plasma,
                                              const rl_link_streams *streams, int batch, bool after,
                                              rl_wall_sums *sum) {
    /* Constant arguments give each of the four cases a loop of its own. */
    if (after && streams->even)
        rl_reflect(plasma, streams, batch, true, true, sum);
    else if (after)
        rl_reflect(plasma, streams, batch, false, true, sum);
    else if (streams->even)
        rl_reflect(plasma, streams, batch, true, false, sum);
    else
        rl_reflect(plasma, streams, batch, false, false, sum);
}

/* The walls of a batch are finished one batch later, when its vectors have reached the cache. */
RL_INLINE sums update_chunk(const rl_plasma *plasma, const constants *c, const rl_pieces *pieces,
                            variant v) {
    sums sum = {0};
    rl_wall_sums wall = {0};
    for (int b = 0; b <= pieces->batches; b++) {
        if (b < pieces->batches) {
            reflect(plasma, c->links, pieces->first_batch + b, false, &wall);
            update_batch(c, pieces, b, v, &sum);
        }
        if (b > 0)
            reflect(plasma, c->links, pieces->first_batch + b - 1, true, &wall);
    }
    sum.wall = wall;
    return sum;
}

/* A variant with eddies also serves without them, since their factor is then zero. */
RL_INLINE sums update_by_variant(const rl_plasma *plasma, const constants *c,
                                 const rl_pieces *pieces) {
    const bool regularised = plasma->options.collision == RL_REGULARISED;
    if (c->load)
        return update_chunk(plasma, c, pieces, WITH_CELLS);
    if (c->frame)
        return update_chunk(plasma, c, pieces, IN_FRAME);
    if (c->table && regularised)
        return update_chunk(plasma, c, pieces, THINNING_WITH_EDDIES);
    if (c->table)
        return update_chunk(plasma, c, pieces, THINNING);
    if (!regularised)
        return update_chunk(plasma, c, pieces, NEWTONIAN);
    if (rl_norm(plasma->body_force) > 0)
        return update_chunk(plasma, c, pieces, FORCED_WITH_EDDIES);
    if (c->eddy > 0 || c->lining)
        return update_chunk(plasma, c, pieces, WITH_EDDIES);
    return update_chunk(plasma, c, pieces, REGULARISED);
}

/* No other chunk touches either end of these copies during the step. */
RL_INLINE void copy_across_periodic_faces(const rl_plasma *plasma, int chunk) {
    const rl_halo_side *side =
        &plasma->halo.side[plasma->state.steps % 2 ? RL_TO_OWNERS : RL_TO_GHOSTS];
    rl_stored *f = plasma->populations.data;
    const rl_copy *end = side->copies + side->first_copy[chunk + 1];
    for (const rl_copy *copy = side->copies + side->first_copy[chunk]; copy < end; copy++)
        if (copy->count == 1)
            f[copy->to] = f[copy->from];
        else
            memcpy(f + copy->to, f + copy->from, copy->count * sizeof *f);
}

rl_step_kernel RL_KERNEL(rl_step_chunk);

void RL_KERNEL(rl_step_chunk)(const rl_plasma *plasma, int chunk, rl_keeping keep) {
    const rl_plasma_options *o = &plasma->options;
    constants c = {.tau = (rl_real)o->tau,
                   .contrast = (rl_real)o->contrast,
                   .magic = o->collision == RL_TRT ? (rl_real)o->magic : 0,
                   .bgk = (rl_real)(o->collision == RL_BGK),
                   .eddy = (rl_real)rl_eddy_factor(o->smagorinsky),
                   .table = plasma->tau_table,
                   .load = plasma->load.data,
                   .frame = plasma->frame.data,
                   .lining = plasma->lining.data,
                   .frame_rate = (rl_real)plasma->frame_rate,
                   .velocity = keep == RL_KEEP_VELOCITY ? plasma->velocity.data : NULL,
                   .at_walls = plasma->velocity.data,
                   .crossing = plasma->crossing.data,
                   .salt = (uint32_t)rl_hash(0, (uint64_t)plasma->state.steps),
                   .tallies = keep >= RL_KEEP_TALLY,
                   .isotropic = o->isotropic,
                   .stride = plasma->lattice->stride};
    c.rate = rates_at(&c, rl_splat(o->tau - 0.5));
    for (int k = 0; k < 3; k++) {
        c.force[k] = rl_splat(plasma->body_force.at[k]);
        c.spin[k] = (rl_real)(plasma->frame_rate * plasma->frame_axis.at[k]);
    }

    rl_pieces pieces;
    rl_link_streams links;
    const bool even = plasma->state.steps % 2 == 0;
    rl_pieces_cut(plasma, chunk, even, &pieces);
    rl_link_streams_find(plasma, even, &links);
    c.links = &links;

    const unsigned mode = rl_flush_denormals();
    const sums sum = update_by_variant(plasma, &c, &pieces);
    rl_restore_denormals(mode);
    copy_across_periodic_faces(plasma, chunk);
    plasma->chunk_tallies[chunk] =
        (rl_plasma_tally){.flux = rl_pack_sum(sum.flux[plasma->lattice->grid.flow_axis]),
                          .energy = rl_pack_sum(sum.energy),
                          .peak_squared = rl_pack_largest(sum.peak_squared),
                          .wall_power = rl_pack_sum(sum.wall.power),
                          .wall_leak = rl_pack_sum(sum.wall.leak)};
}
