#include "suspension/suspension.h"

#include "base/parallel.h"
#include "cells/affine.h"
#include "suspension/kicks.h"

#include <omp.h>
#include <stddef.h>
#include <string.h>

RL_KERNEL_TABLE(const rl_stencil_kernels, rl_stencil);

/* Elastic cells do not slip through the plasma, so it presses them together harder, and damps their
 * contacts. Those may grow this much stiffer before their force is capped. */
static const double ELASTIC_HEADROOM = 4;

static const rl_stencil_kernels *kernels_of(const rl_suspension *s) {
    return rl_stencil[s->plasma->options.isa][s->plasma->options.precision];
}

static rl_envelope_form form_of(const rl_suspension *s, const rl_kind *kind) {
    if (rl_deforms(kind))
        return RL_CORE_ENVELOPE;
    return s->options.laws->full_envelope ? RL_FULL_ENVELOPE : RL_MELCHIONNAS_ENVELOPE;
}

static double swelling_of(const rl_suspension *s) {
    const rl_kind *red = s->options.kinds;
    return rl_envelope_fill(form_of(s, red), red->viscosity_ratio) /
           rl_envelope_fill(RL_MELCHIONNAS_ENVELOPE, 1) *
           rl_ellipsoid_volume(rl_add_scaled(rl_vec(red->sheath, red->sheath, red->sheath),
                                             rl_widening(red), red->semi_axes)) /
           rl_ellipsoid_volume(red->semi_axes);
}

rl_status rl_suspension_create(rl_plasma *plasma, const rl_geometry *geometry,
                               const rl_suspension_options *o, rl_suspension **suspension) {
    RL_TRY(RL_NEW(*suspension, 1));
    rl_suspension *s = *suspension;
    s->plasma = plasma;
    s->geometry = geometry;
    s->options = *o;
    s->swelling = swelling_of(s);
    const double headroom = rl_deforms(o->kinds) ? ELASTIC_HEADROOM : 1;
    s->potential = rl_gay_berne_capped(
        o->contact_energy, 2 * o->thinnest,
        headroom * rl_stiffest_contact(rl_lightest_mass(o), o->coupling.interval));
    const double cutoff = rl_suspension_cutoff(o);
    double sheath = 0;
    for (int k = 0; k < o->kind_count; k++)
        sheath = rl_max(sheath, o->kinds[k].sheath);
    if (o->lift_range > 0 && geometry->survey.wall_area > 0)
        RL_TRY(rl_wall_map_create(geometry, &plasma->lattice->grid, o->longest / 2, o->lift_range,
                                  &s->far_wall));
    RL_TRY(rl_wall_map_create(geometry, &plasma->lattice->grid, o->thinnest / 2, cutoff, &s->wall));
    double kernel_reach =
        rl_norm(rl_kernel_half_widths(rl_vec(o->thickest, o->longest, o->longest), sheath));
    if (o->stretched > 0)
        kernel_reach =
            rl_max(kernel_reach,
                   rl_norm(rl_kernel_half_widths(
                       rl_scale(RL_AFFINE_KERNEL, rl_vec(o->roundest, o->roundest, o->stretched)),
                       sheath)));
    /* A wall is thin if the corner of a kernel, or the attraction, can reach through it. */
    RL_TRY(rl_wall_map_find_thin_walls(
        s->wall,
        rl_max(kernel_reach - rl_max(o->longest, o->stretched) + o->thinnest / 2,
               o->adhesion_range),
        rl_max(cutoff, kernel_reach)));
    s->thin_walls = rl_wall_map_thin_walls(s->wall);
    RL_TRY(rl_row_table_create(plasma->lattice, &s->rows));
    return rl_cell_store_create(plasma->lattice, cutoff, kernel_reach, &s->store);
}

rl_status rl_suspension_add_bodies(rl_suspension *s, rl_bodies *bodies) {
    const rl_suspension_options *o = &s->options;
    const rl_grid *grid = &s->plasma->lattice->grid;
    s->bodies = bodies;
    rl_wall_map_set_bodies(s->wall, &s->body_walls);
    if (o->lift_range > 0)
        RL_TRY(rl_body_walls_create(bodies->set, grid, o->longest / 2, o->lift_range,
                                    &s->far_body_walls));
    return rl_body_walls_create(bodies->set, grid, o->thinnest / 2,
                                rl_max(s->store.cutoff, s->store.kernel_reach), &s->body_walls);
}

void rl_suspension_destroy(rl_suspension *suspension) {
    if (!suspension)
        return;
    rl_wall_map_destroy(suspension->wall);
    rl_wall_map_destroy(suspension->far_wall);
    rl_body_walls_free(&suspension->body_walls);
    rl_body_walls_free(&suspension->far_body_walls);
    rl_cell_store_free(&suspension->store);
    rl_row_table_free(&suspension->rows);
    free(suspension);
}

static bool reaches_body(const rl_suspension *s, rl_vec3 centre, rl_vec3 half_widths) {
    int body;
    return s->bodies &&
           rl_body_walls_nearest(&s->body_walls, centre, &body) < rl_norm(half_widths) + 1;
}

/* One that is too thin for its kernel is spread over it. */
static rl_envelope envelope_of(const rl_suspension *s, int cell, bool bare) {
    const rl_pose *pose = &s->store.cells.items[cell].pose;
    const rl_kind *kind = &s->options.kinds[pose->kind];
    const double sheath = bare ? 0 : kind->sheath;
    const rl_vec3 a = rl_scale(bare ? 1 : rl_widening(kind), pose->semi_axes),
                  widths = rl_kernel_half_widths(a, sheath);
    const rl_envelope_form form = bare ? RL_MELCHIONNAS_ENVELOPE : form_of(s, kind);
    double occupancy = bare ? 1 / rl_envelope_fill(RL_MELCHIONNAS_ENVELOPE, 1) : kind->contrast;
    if ((bare || form != RL_MELCHIONNAS_ENVELOPE || pose->kind > 0) &&
        rl_smallest(a) + sheath < RL_NARROWEST_KERNEL)
        occupancy *= rl_ellipsoid_volume(rl_add(a, rl_vec(sheath, sheath, sheath))) /
                     rl_ellipsoid_volume(widths);
    return (rl_envelope){
        .centre = pose->position,
        .axes = &s->store.bodies.items[cell].axes,
        .half_widths = widths,
        .occupancy = occupancy,
        .form = form,
        .viscosity_ratio = kind->viscosity_ratio,
        .thin_walls = s->thin_walls,
        .clearance = reaches_body(s, pose->position, widths) ? s->bodies->clearance.data : NULL};
}

static void order_visits(rl_suspension *s) {
    rl_visits_order(&s->store.visits, &s->store.lattice->grid, s->store.cells.items,
                    s->store.cells.count);
}

/* The first plane of z of a thread's equal share of this rank's nodes. */
static int first_plane_of(const rl_lattice *lattice, int thread, int threads) {
    const size_t chunk = lattice->chunks.count * (size_t)thread / (size_t)threads;
    return chunk < lattice->chunks.count
               ? lattice->runs.items[lattice->chunks.items[chunk].first_run].z
               : lattice->high[2];
}

static void clear_planes(const rl_lattice *lattice, const rl_field *field, int first, int end) {
    if (first >= end)
        return;
    const rl_run *first_run, *end_run, *unused;
    rl_lattice_row(lattice, lattice->low[1], first, &first_run, &unused);
    rl_lattice_row(lattice, lattice->high[1] - 1, end - 1, &unused, &end_run);
    if (first_run >= end_run)
        return;
    const size_t size = rl_field_value_size(field);
    const rl_node from = rl_run_start(first_run),
                  to = rl_run_start(end_run - 1) + end_run[-1].count;
    for (int c = 0; c < field->components; c++)
        memset((char *)field->data + rl_field_slot(field, c, from) * size, 0,
               (size_t)(to - from) * size);
}

/* Planes are cleared just before the sweep reaches them, and so are in the cache. */
static void spread_on_planes(const rl_suspension *s, bool bare, int first, int end) {
    const rl_field cleared_part =
        bare ? rl_field_component(&s->plasma->load, RL_OCCUPANCY) : s->plasma->load;
    const rl_lattice *lattice = s->plasma->lattice;
    const rl_cell_store *store = &s->store;
    const rl_vec3 middle = rl_vec(0, 0, (first + end - 1) / 2.0);
    const int reach = (int)store->kernel_reach + 2;
    const int wrapped = lattice->grid.periodic[2]
                            ? rl_imax(rl_imin(lattice->grid.size[2] - reach, end), first)
                            : end;
    clear_planes(lattice, &cleared_part, wrapped, end);
    int cleared = first;
    for (size_t v = 0; v < s->store.visits.order.count; v++) {
        const int i = s->store.visits.order.items[v].cell;
        const rl_cell *cell = &store->cells.items[i];
        if (fabs(rl_grid_separation(&lattice->grid, cell->pose.position, middle).z) >=
            (end - first) / 2.0 + store->kernel_reach)
            continue;
        rl_cell_store_look_ahead(&s->store, v, offsetof(rl_cell, reaction), sizeof(rl_reaction));
        const int needed = rl_imin((int)cell->pose.position.z + reach, wrapped);
        clear_planes(lattice, &cleared_part, cleared, needed);
        cleared = rl_imax(cleared, needed);
        const rl_envelope envelope = envelope_of(s, i, bare);
        if (!bare || cell->pose.kind == 0)
            kernels_of(s)->spread(&s->rows, &s->plasma->load, &envelope,
                                  bare ? NULL : &cell->reaction, first, end);
    }
    clear_planes(lattice, &cleared_part, cleared, wrapped);
}

/* Each thread owns planes of z, and adds to them the part of every cell that reaches them. */
static void spread_all(const rl_suspension *s, bool bare) {
    const rl_lattice *lattice = s->plasma->lattice;
#pragma omp parallel
    {
        const int first = first_plane_of(lattice, omp_get_thread_num(), omp_get_num_threads());
        const int end = first_plane_of(lattice, omp_get_thread_num() + 1, omp_get_num_threads());
        if (first < end)
            spread_on_planes(s, bare, first, end);
    }
    if (!bare)
        s->plasma->buffer_role = RL_HOLDS_FORCE;
    else if (s->plasma->buffer_role == RL_HOLDS_FORCE) /* whose occupancy is now gone */
        s->plasma->buffer_role = RL_HOLDS_SCRATCH;
}

static void place_bodies(rl_suspension *s) {
    rl_body_walls_place(&s->body_walls, s->plasma->state.steps);
    rl_body_walls_place(&s->far_body_walls, s->plasma->state.steps);
}

rl_status rl_suspension_load(rl_suspension *suspension) {
    place_bodies(suspension);
    RL_TRY(rl_visits_reserve(&suspension->store.visits, suspension->store.cells.count));
    order_visits(suspension);
    spread_all(suspension, false);
    return RL_OK;
}

void rl_suspension_show_volume(const rl_suspension *suspension) {
    spread_all(suspension, true);
}

static void gather_some(void *suspension, size_t first, size_t end) {
    const rl_suspension *s = suspension;
    const rl_cell_store *store = &s->store;
    for (size_t v = first; v < end; v++) {
        const int i = store->visits.order.items[v].cell;
        rl_cell_store_look_ahead(&s->store, v, 0, 0);
        const rl_envelope envelope = envelope_of(s, i, false);
        kernels_of(s)->gather(&s->rows, &s->plasma->velocity, &envelope, &s->store.sums.items[i]);
    }
}

void rl_suspension_drift(rl_suspension *s) {
    rl_cell_store *store = &s->store;
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < store->own; i++) {
        rl_cell *cell = &store->cells.items[i];
        if (rl_deforms(&s->options.kinds[cell->pose.kind]))
            rl_affine_drift(cell, s->options.coupling.interval);
        else
            rl_cell_drift(cell, s->options.coupling.interval);
    }
}

rl_status rl_suspension_couple(rl_suspension *s) {
    rl_cell_store *store = &s->store;
    rl_plasma_expect(s->plasma, RL_HOLDS_VELOCITY, "the cells' coupling");
    RL_TRY(rl_plasma_buffer_status(s->plasma));
    place_bodies(s);
    RL_TRY(rl_cell_store_exchange(store));
    order_visits(s);
    rl_parallel_for(store->cells.count, RL_CELL_GRAIN, gather_some, s);
    rl_cell_store_add_up_sums(store);
    RL_TRY(rl_agree(&store->lattice->comm, rl_kick_cells(s)));
    rl_cell_store_show_reactions(store);
    spread_all(s, false);
    return RL_OK;
}
