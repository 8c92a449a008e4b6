#include "cells/suspension.h"

#include "base/format.h"

#include <omp.h>
#include <stddef.h>
#include <string.h>

RL_KERNEL_TABLE(const rl_stencil_kernels, rl_stencil);

static const rl_stencil_kernels *kernels_of(const rl_suspension *s) {
    return rl_stencil[s->plasma->options.isa][s->plasma->options.precision];
}

rl_status rl_suspension_create(rl_plasma *plasma, const rl_geometry *geometry,
                               const rl_suspension_options *o, rl_suspension **suspension) {
    RL_TRY(RL_NEW(*suspension, 1));
    rl_suspension *s = *suspension;
    s->plasma = plasma;
    s->options = *o;
    const double lightest = rl_ellipsoid_volume(rl_vec(o->thinnest, o->thinnest, o->longest));
    s->potential = rl_gay_berne_capped(o->contact_energy, 2 * o->thinnest,
                                       rl_stiffest_contact(lightest, o->coupling.interval));
    const double cutoff = rl_gay_berne_cutoff(o->longest, o->thickest);
    RL_TRY(rl_wall_map_create(geometry, &plasma->lattice->grid, o->thinnest / 2, cutoff, &s->wall));
    return rl_crowd_create(
        plasma->lattice, cutoff,
        rl_norm(rl_kernel_half_widths(rl_vec(o->thickest, o->longest, o->longest))), &s->crowd);
}

void rl_suspension_destroy(rl_suspension *suspension) {
    if (!suspension)
        return;
    rl_wall_map_destroy(suspension->wall);
    rl_crowd_free(&suspension->crowd);
    free(suspension->sums.items);
    free(suspension->partial_sums.items);
    free(suspension->visits.items);
    free(suspension);
}

static int compare_visits(const void *left, const void *right) {
    const rl_visit *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

/* The order depends on the cells' positions alone, and with it the rounding of sums on a node. */
static rl_status order_visits(rl_suspension *s) {
    enum { TILE = 8 };
    const rl_crowd *crowd = &s->crowd;
    RL_TRY(RL_RESERVE(s->visits, crowd->cells.count));
    s->visits.count = crowd->cells.count;
    for (size_t i = 0; i < crowd->cells.count; i++) {
        const rl_pose *pose = &crowd->cells.items[i].pose;
        const rl_vec3 at = rl_add(pose->position, rl_vec(1, 1, 1));
        const int64_t tile = (int64_t)(at.z / TILE) * RL_MOST_NODES_ALONG + (int64_t)(at.y / TILE);
        s->visits.items[i] =
            (rl_visit){tile * RL_MOST_NODES_ALONG + (int64_t)at.x, pose->id, (int)i};
    }
    qsort(s->visits.items, s->visits.count, sizeof(rl_visit), compare_visits);
    return RL_OK;
}

/* The first plane of z of a thread's equal share of this rank's nodes. */
static int first_plane_of(const rl_lattice *lattice, int thread, int threads) {
    const size_t chunk = lattice->chunks.count * (size_t)thread / (size_t)threads;
    return chunk < lattice->chunks.count
               ? lattice->runs.items[lattice->chunks.items[chunk].first_run].z
               : lattice->high[2];
}

static void clear_planes(const rl_lattice *lattice, const rl_field *field, int first, int end) {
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

/* Each thread owns planes of z, and adds to them the part of every cell that reaches them. */
static void spread_all(const rl_suspension *s) {
    const rl_lattice *lattice = s->plasma->lattice;
    const rl_crowd *crowd = &s->crowd;
#pragma omp parallel
    {
        const int first = first_plane_of(lattice, omp_get_thread_num(), omp_get_num_threads());
        const int end = first_plane_of(lattice, omp_get_thread_num() + 1, omp_get_num_threads());
        const rl_vec3 middle = rl_vec(0, 0, (first + end - 1) / 2.0);
        if (first < end)
            clear_planes(lattice, &s->plasma->load, first, end);
        for (size_t v = 0; first < end && v < s->visits.count; v++) {
            const int i = s->visits.items[v].cell;
            const rl_cell *cell = &crowd->cells.items[i];
            if (fabs(rl_grid_separation(&lattice->grid, cell->pose.position, middle).z) <
                (end - first) / 2.0 + crowd->kernel_reach)
                kernels_of(s)->spread(lattice, &s->plasma->load, cell->pose.position,
                                      &crowd->bodies.items[i], &cell->reaction, first, end);
        }
    }
}

rl_status rl_suspension_load(rl_suspension *suspension) {
    RL_TRY(order_visits(suspension));
    spread_all(suspension);
    return RL_OK;
}

/* Adds up the ranks' parts of each own cell's sums in order of rank, whoever the owner is. */
static rl_status gather_all(rl_suspension *s) {
    rl_crowd *crowd = &s->crowd;
    RL_TRY(RL_RESERVE(s->partial_sums, crowd->cells.count));
    RL_TRY(RL_RESERVE(s->sums, crowd->own));
#pragma omp parallel for schedule(static)
    for (size_t v = 0; v < s->visits.count; v++) {
        const int i = s->visits.items[v].cell;
        kernels_of(s)->gather(crowd->lattice, &s->plasma->velocity,
                              crowd->cells.items[i].pose.position, &crowd->bodies.items[i],
                              &s->partial_sums.items[i]);
    }
    RL_TRY(rl_crowd_report(crowd, s->partial_sums.items + crowd->own, sizeof(rl_kernel_sums)));
    const rl_kernel_sums *reported = (const rl_kernel_sums *)crowd->inbox.items;
    size_t before = 0;
    for (size_t p = 0;
         p < crowd->peers.ranks.count && crowd->peers.ranks.items[p] < crowd->lattice->comm.rank;
         p++)
        before += (size_t)crowd->shown_to[p];
    memset(s->sums.items, 0, crowd->own * sizeof(rl_kernel_sums));
    for (size_t n = 0; n < before; n++)
        rl_kernel_sums_add(&s->sums.items[crowd->shown.items[n]], &reported[n]);
    for (size_t i = 0; i < crowd->own; i++)
        rl_kernel_sums_add(&s->sums.items[i], &s->partial_sums.items[i]);
    for (size_t n = before; n < crowd->shown.count; n++)
        rl_kernel_sums_add(&s->sums.items[crowd->shown.items[n]], &reported[n]);
    return RL_OK;
}

static double gay_berne_law(const void *potential, const rl_contact *contact) {
    return rl_gay_berne_push(potential, contact);
}

static rl_status kick_all(rl_suspension *s) {
    rl_crowd *crowd = &s->crowd;
    double deepest = 0;
    size_t stray = crowd->own;
#pragma omp parallel for schedule(static) reduction(max : deepest) reduction(min : stray)
    for (size_t v = 0; v < s->visits.count; v++) {
        const size_t i = (size_t)s->visits.items[v].cell;
        if (i >= crowd->own)
            continue;
        /* A guided cell pushes, but is not pushed. */
        rl_touch touch = crowd->cells.items[i].guide
                             ? (rl_touch){.clearance = 1}
                             : rl_contacts_sum(crowd, s->wall, i, gay_berne_law, &s->potential);
        touch.wrench.force = rl_add(touch.wrench.force, s->options.external_force);
        deepest = rl_max(touch.deepest_overlap, deepest);
        rl_local_flow flow;
        if (touch.clearance > 0 && rl_local_flow_fit(&s->sums.items[i], &flow))
            rl_coupling_kick(&s->options.coupling, &flow, &crowd->bodies.items[i], &touch.wrench,
                             &crowd->cells.items[i]);
        else
            stray = i < stray ? i : stray;
    }
    s->deepest_overlap = deepest;
    if (stray == crowd->own)
        return rl_wall_map_status(s->wall);
    const rl_pose *pose = &crowd->cells.items[stray].pose;
    const rl_vec3 at = rl_grid_position(&crowd->lattice->grid, pose->position);
    return RL_ERROR(RL_DIVERGED,
                    "cell %lld was pressed into the wall at %s: raise "
                    "cells.contact_energy, or slow the flow",
                    (long long)pose->id, rl_format_place(at).text);
}

void rl_suspension_drift(rl_suspension *s) {
    rl_crowd *crowd = &s->crowd;
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < crowd->own; i++)
        rl_cell_drift(&crowd->cells.items[i], s->options.coupling.interval);
}

rl_status rl_suspension_couple(rl_suspension *s) {
    rl_crowd *crowd = &s->crowd;
    RL_TRY(rl_crowd_update(crowd));
    RL_TRY(order_visits(s));
    RL_TRY(gather_all(s));
    RL_TRY(rl_agree(&crowd->lattice->comm, kick_all(s)));
    RL_TRY(rl_crowd_show(crowd, offsetof(rl_cell, reaction), sizeof(rl_reaction)));
    spread_all(s);
    return RL_OK;
}
