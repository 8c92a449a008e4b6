#include "suspension/kicks.h"

#include "base/format.h"
#include "base/parallel.h"
#include "cells/affine.h"

#include <stddef.h>

/* The contacts of a small particle are no stiffer than those of a red cell. */
static double gay_berne_law(const void *suspension, const rl_contact *contact) {
    const rl_suspension *s = suspension;
    const double push = rl_gay_berne_push(&s->potential, contact);
    return contact->scale < s->options.thinnest
               ? push * rl_square(contact->scale / s->options.thinnest)
               : push;
}

typedef struct {
    double deepest;
    int64_t bonds, stopped;
} kick_tally;

/* On a ridge, such as the apex of a bifurcation, the flow can press harder than the capped contact
 * pushes back. A real cell drapes there. This one stops sinking, and slides on. Returns whether it
 * was stopped. */
static bool stop_at_wall(const rl_touch *touch, rl_cell *cell) {
    const double sinking = touch->wall_speed - rl_dot(cell->velocity, touch->away);
    if (!(touch->clearance < rl_smallest(cell->pose.semi_axes) / 2 && sinking > 0))
        return false;
    cell->velocity = rl_add_scaled(cell->velocity, sinking, touch->away);
    return true;
}

/* Returns whether a thin wall or a narrow passage stopped the cell. */
static bool confine(const rl_suspension *s, const rl_touch *touch, rl_cell *cell) {
    const rl_kind *kind = &s->options.kinds[cell->pose.kind];
    const rl_vec3 grown =
        rl_passing_shape(kind, s->options.placed ? cell->pose.semi_axes : kind->semi_axes);
    const double interval = s->options.coupling.interval;
    const rl_vec3 move = rl_scale(interval, cell->velocity);
    rl_confines confines = {.geometry = s->geometry,
                            .grid = &s->store.lattice->grid,
                            .thin_walls = s->thin_walls,
                            .thinnest = rl_smallest(cell->pose.semi_axes)};
    if (s->options.sieves &&
        touch->clearance < rl_largest(grown) + rl_smallest(grown) / 2 + rl_norm(move))
        confines.gauge = rl_gauge_of(grown, kind->sheath, confines.grid->spacing);
    const rl_vec3 allowed = rl_confine_move(&confines, cell->pose.position, move);
    if (!(rl_norm(rl_sub(allowed, move)) > 0))
        return false;
    cell->velocity = rl_scale(1 / interval, allowed);
    return true;
}

/* Its area passes the slack for a move when a cell is struck. The lists' skin covers so much of
 * that. */
static bool is_torn(const rl_suspension *s, const rl_pose *pose) {
    const double margin = 1.05;
    return rl_deforms(&s->options.kinds[pose->kind]) &&
           !(rl_largest(pose->semi_axes) < margin * s->options.stretched);
}

static void load_bodies(const rl_suspension *s, rl_vec3 centre, const rl_wrench *on_cell) {
    const double steps = s->options.coupling.interval;
    for (int b = 0; b < s->bodies->set->count; b++) {
        const rl_motion *motion = &s->bodies->set->each[b].motion;
        if (rl_norm(on_cell[b].force) == 0)
            continue;
        rl_body_load load = {.force = rl_scale(-steps, on_cell[b].force)};
        load.torque =
            rl_add_scaled(rl_cross(rl_body_walls_lever(&s->body_walls, b, centre), load.force),
                          -steps, on_cell[b].torque);
        load.power = -s->body_walls.placed[b].pace *
                     rl_dot(motion->axis, motion->turns ? load.torque : load.force);
        rl_bodies_add_load(s->bodies, b, &load);
    }
}

/* From the nearest wall or body, by the shear that is left when the spin of that is taken away. It
 * fades where two are equally near. */
static rl_vec3 lift_of(const rl_suspension *s, const rl_cell *cell, const rl_touch *touch,
                       rl_mat3 gradient) {
    const rl_pose *pose = &cell->pose;
    rl_vec3 away = {{0}};
    double distance =
        s->far_wall ? rl_wall_map_slope(s->far_wall, pose->position, &away) : HUGE_VAL;
    if (touch->near_thin_wall && touch->clearance < rl_largest(pose->semi_axes)) {
        distance = touch->clearance;
        away = touch->away;
    }
    if (s->bodies) {
        int body;
        const double to_body = rl_body_walls_nearest(&s->far_body_walls, pose->position, &body),
                     share = rl_clamp(0.5 + (distance - to_body) / s->options.longest, 0, 1);
        const rl_mat3 spin = rl_spin_gradient(rl_body_walls_spin(&s->far_body_walls, body));
        away = rl_add_scaled(rl_scale(1 - share, away), share,
                             rl_body_walls_normal(&s->far_body_walls, body, pose->position));
        rl_mat3_add_scaled(&gradient, -share, &spin);
        distance = rl_min(distance, to_body);
    }
    const double length =
        rl_lift_length(s->options.laws->lift_law, s->options.kinds[pose->kind].lift,
                       pose->semi_axes, touch->crowding, distance, s->options.lift_range);
    return rl_lift_velocity(length, &gradient, away);
}

/* Returns false if the cell is in the wall, or torn. */
static bool kick_cell(rl_suspension *s, size_t i, kick_tally *tally) {
    rl_cell *cell = &s->store.cells.items[i];
    const rl_kind *kind = &s->options.kinds[cell->pose.kind];
    rl_wrench from_bodies[RL_MOST_BODIES];
    const rl_contact_rules rules = {.from_bodies = from_bodies,
                                    .law = gay_berne_law,
                                    .parameters = s,
                                    .kinds = s->options.kinds,
                                    .adhesion_range = s->options.adhesion_range};
    /* A guided cell pushes, but is not pushed. */
    rl_touch touch =
        cell->guide ? (rl_touch){.clearance = 1} : rl_contacts_sum(&s->store, s->wall, i, &rules);
    touch.wrench.force = rl_add(touch.wrench.force, s->options.external_force);
    tally->deepest = rl_max(touch.deepest_overlap, tally->deepest);
    tally->bonds += touch.bonds;
    cell->crowding = touch.crowding;
    rl_mat3_add_scaled(&cell->dipole_sum, 1, &touch.dipole);
    cell->moves++;
    rl_local_flow flow;
    if (is_torn(s, &cell->pose) ||
        !(touch.clearance > 0 && rl_local_flow_fit(&s->store.sums.items[i], &flow)))
        return false;
    if (s->bodies && !cell->guide)
        load_bodies(s, cell->pose.position, from_bodies);
    if (kind->lift > 0 && (s->far_wall || s->bodies))
        flow.velocity = rl_add(flow.velocity, lift_of(s, cell, &touch, flow.gradient));
    const rl_ellipsoid *body = &s->store.bodies.items[i];
    if (rl_deforms(kind)) {
        rl_affine_kick(&s->options.coupling, kind, &flow, body, &touch.wrench, &touch.squeeze,
                       cell);
        rl_mat3_add_scaled(&cell->dipole_sum, 1, &cell->deformation.drag);
        cell->stress_sum += cell->deformation.stress;
    } else {
        rl_coupling_kick(&s->options.coupling, kind, &flow, body, &touch.wrench, cell);
    }
    const bool sank = stop_at_wall(&touch, cell);
    const bool confined =
        (s->options.sieves || s->thin_walls) && !cell->guide && confine(s, &touch, cell);
    tally->stopped += sank || confined;
    return true;
}

typedef struct {
    rl_suspension *suspension;
    size_t stray; /* a cell that is in the wall or torn, or the number of own cells if none is */
} kicking;

static void kick_some(void *context, size_t first, size_t end) {
    kicking *k = context;
    rl_suspension *s = k->suspension;
    kick_tally tally = {0};
    size_t stray = s->store.own;
    for (size_t v = first; v < end; v++) {
        const size_t i = (size_t)s->store.visits.order.items[v].cell;
        rl_cell_store_look_ahead(&s->store, v, 0, offsetof(rl_cell, cargo));
        if (i < s->store.own && !kick_cell(s, i, &tally))
            stray = i;
    }
#pragma omp critical(rl_kicks)
    {
        s->deepest_overlap = rl_max(tally.deepest, s->deepest_overlap);
        s->bonds += tally.bonds;
        s->stopped += tally.stopped;
        k->stray = stray < k->stray ? stray : k->stray;
    }
}

rl_status rl_kick_cells(rl_suspension *s) {
    rl_cell_store *store = &s->store;
    RL_TRY(rl_cell_store_find_neighbours(store));
    kicking k = {.suspension = s, .stray = store->own};
    s->bonds = 0;
    rl_parallel_for(store->cells.count, RL_CELL_GRAIN, kick_some, &k);
    RL_TRY(rl_wall_map_status(s->wall));
    RL_TRY(rl_wall_map_status(s->far_wall));
    if (k.stray == store->own)
        return RL_OK;
    const rl_pose *pose = &store->cells.items[k.stray].pose;
    const rl_vec3 at = rl_grid_position(&store->lattice->grid, pose->position);
    if (is_torn(s, pose))
        return RL_ERROR(RL_DIVERGED,
                        "cell %lld was stretched beyond its area at %s: lower cells.move_every, or "
                        "shorten lattice.time_step",
                        (long long)pose->id, rl_format_place(at).text);
    return RL_ERROR(RL_DIVERGED,
                    "cell %lld was pressed into the wall%s at %s: raise cells.contact_energy, or "
                    "slow the flow%s",
                    (long long)pose->id, s->bodies ? " or a body" : "", rl_format_place(at).text,
                    s->bodies ? ", or widen a gap that closes on it" : "");
}
