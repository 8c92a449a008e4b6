#include "suspension/packing.h"

#include "base/format.h"
#include "base/random.h"

enum { GROWTH_ROUNDS = 150, MOST_ROUNDS = 6000, MOST_DRAWS = 1000000 };

/* Cells start at this share of their size, and are pushed apart to a gap of MARGIN scales. */
static const double SEED_SIZE = 0.4, MARGIN = 0.04;

/* Damped motion on springs of unit stiffness, with one round as the unit of time. */
static const double INVERSE_MASS = 0.12, MOMENTUM_KEPT = 0.9, LONGEST_MOVE = 0.3;

/* An overlap above this share of the cell's thickness is no packing. */
static const double WORST_OVERLAP = 0.1;

/* Uniform over rotations (Shoemake 1992). */
static rl_quaternion random_orientation(rl_random *random) {
    const double share = rl_random_uniform(random);
    const double first = 2 * M_PI * rl_random_uniform(random);
    const double second = 2 * M_PI * rl_random_uniform(random);
    return (rl_quaternion){sqrt(1 - share) * cos(first), sqrt(1 - share) * sin(first),
                           sqrt(share) * cos(second), sqrt(share) * sin(second)};
}

/* The move that takes a centre to its least depth inside an opening; zero if it is deeper. */
static rl_vec3 move_inward(const rl_packing *packing, const rl_geometry *geometry,
                           const rl_grid *grid, rl_vec3 position) {
    const rl_vec3 point = rl_grid_position(grid, position);
    const double radius = rl_largest(packing->semi_axes) * grid->spacing;
    for (size_t o = 0; packing->least_depths && o < geometry->openings.count; o++) {
        const rl_cap *cap = &geometry->openings.items[o];
        const double depth = rl_cap_depth(cap, point),
                     least = packing->least_depths[o] * grid->spacing;
        if (depth < least && depth > -radius &&
            rl_norm(rl_sub(point, cap->centre)) < cap->extent + least + radius &&
            rl_cap_beside(cap, point) < radius / 2)
            return rl_scale((least - depth) / grid->spacing, cap->axis);
    }
    return rl_vec(0, 0, 0);
}

void rl_packing_count(rl_packing *packing, const rl_kind *kinds, int kind_count, double hematocrit,
                      double volume) {
    packing->count = 0;
    for (int k = 0; k < kind_count; k++) {
        const int64_t count = llround(rl_min((k == 0 ? hematocrit : kinds[k].fraction) * volume /
                                                 rl_ellipsoid_volume(kinds[k].semi_axes),
                                             1e17));
        packing->count += count;
        if (k > 0)
            packing->others[k - 1].count = count;
    }
}

static rl_vec3 size_of(const rl_packing *packing, int64_t kind) {
    return kind == 0 ? packing->semi_axes : packing->others[kind - 1].semi_axes;
}

static int64_t kind_of(const rl_packing *packing, int64_t id) {
    int64_t kind = 0;
    for (int64_t end = rl_packing_red_count(packing); id >= end; kind++)
        end += packing->others[kind].count;
    return kind;
}

/* Red cells are drawn in proportion to the hematocrit, and the others wherever those are. */
static bool accepts_seed(const rl_packing *packing, const rl_geometry *geometry, int64_t kind,
                         rl_vec3 point, rl_random *random) {
    const rl_territory *territory = packing->territory;
    if (territory) {
        const double hematocrit = rl_territory_hematocrit(territory, point),
                     least = kind == 0 ? territory->highest * rl_random_uniform(random) : 0;
        if (hematocrit < 0 || (hematocrit <= least && territory->highest > 0))
            return false;
    }
    return packing->gauges[kind].breadth == 0 ||
           rl_has_room(geometry, packing->gauges[kind], point);
}

rl_status rl_seed_cell(const rl_packing *packing, const rl_geometry *geometry, const rl_grid *grid,
                       int64_t id, int64_t kind, rl_cell *cell) {
    RL_SCOPED_ROW rl_row row = {0};
    rl_random random = rl_random_stream(packing->seed, (uint64_t)id);
    const double clearance =
        rl_max(rl_smallest(size_of(packing, kind)) * grid->spacing,
               packing->territory ? packing->territory->sites.grid.spacing : 0);
    *cell = (rl_cell){.pose = {.id = id,
                               .orientation = random_orientation(&random),
                               .semi_axes = rl_scale(SEED_SIZE, size_of(packing, kind)),
                               .kind = kind},
                      .deformation = packing->at_rest[kind]};
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
        for (int k = 0; k < 3; k++)
            cell->pose.position.at[k] = grid->size[k] * rl_random_uniform(&random) - 0.5;
        const rl_vec3 point = rl_grid_position(grid, cell->pose.position);
        bool inside;
        int body;
        if (packing->bodies && rl_body_walls_nearest(packing->bodies, cell->pose.position, &body) <
                                   rl_smallest(size_of(packing, kind)))
            continue;
        RL_TRY(rl_geometry_contains(geometry, point, &row.crossings, &inside));
        if (inside && rl_norm(move_inward(packing, geometry, grid, cell->pose.position)) == 0 &&
            rl_geometry_distance(geometry, point, 2 * clearance) > clearance &&
            accepts_seed(packing, geometry, kind, point, &random))
            return RL_OK;
    }
    return RL_ERROR(
        RL_BAD_INPUT,
        "the vessel has no room for a cell: use a wider one, or smaller cells.semi_axes");
}

static rl_status seed_cells(const rl_packing *packing, const rl_geometry *geometry,
                            rl_cell_store *store) {
    const rl_comm *comm = &store->lattice->comm;
    const int64_t first = packing->count * comm->rank / comm->size,
                  end = packing->count * (comm->rank + 1) / comm->size;
    RL_SCOPED rl_cell *cells = NULL;
    rl_status status = RL_NEW(cells, end - first);
    for (int64_t id = first; id < end && status == RL_OK; id++)
        if (id < packing->held_count)
            cells[id - first] = packing->held[id];
        else
            status = rl_seed_cell(packing, geometry, &store->lattice->grid, id,
                                  kind_of(packing, id), &cells[id - first]);
    RL_TRY(rl_agree(comm, status));
    return rl_cell_store_fill(store, cells, (size_t)(end - first));
}

static double spring(const void *parameters, const rl_contact *contact) {
    (void)parameters;
    return rl_max(MARGIN * contact->scale - contact->gap, 0);
}

static rl_vec3 at_most(rl_vec3 v, double length) {
    return rl_scale(rl_min(length / rl_norm(v), 1), v);
}

/* Until the packing is done, a cell's velocity and spin are its move and turn in one round. */
static double push_apart(const rl_packing *packing, const rl_geometry *geometry, rl_wall_map *wall,
                         rl_cell_store *store) {
    const rl_vec3 semi_axes = packing->semi_axes;
    const double radius = rl_largest(semi_axes),
                 longest = rl_min(LONGEST_MOVE * rl_smallest(semi_axes), 1);
    double deepest = 0;
#pragma omp parallel for schedule(dynamic, 64) reduction(max : deepest)
    for (size_t i = 0; i < store->own; i++) {
        rl_cell *cell = &store->cells.items[i];
        if (cell->guide)
            continue;
        const rl_vec3 back =
            move_inward(packing, geometry, &store->lattice->grid, cell->pose.position);
        rl_touch touch = rl_contacts_sum(store, wall, i, &(rl_contact_rules){.law = spring});
        touch.wrench.force = rl_add(touch.wrench.force, back);
        cell->velocity = at_most(rl_add_scaled(rl_scale(MOMENTUM_KEPT, cell->velocity),
                                               INVERSE_MASS, touch.wrench.force),
                                 longest);
        const rl_confines confines = {.geometry = geometry,
                                      .grid = &store->lattice->grid,
                                      .thin_walls = rl_wall_map_thin_walls(wall),
                                      .gauge = packing->gauges[cell->pose.kind],
                                      .thinnest = rl_smallest(cell->pose.semi_axes)};
        cell->velocity = rl_confine_move(&confines, cell->pose.position, cell->velocity);
        cell->spin =
            at_most(rl_add_scaled(rl_scale(MOMENTUM_KEPT, cell->spin),
                                  4 * INVERSE_MASS / rl_square(radius), touch.wrench.torque),
                    longest / radius);
        deepest = rl_max(rl_max(touch.deepest_overlap, rl_norm(back) - 1), deepest);
    }
    return rl_comm_max(&store->lattice->comm, deepest);
}

static rl_status move_cells(const rl_packing *packing, double size, rl_cell_store *store) {
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < store->own; i++) {
        rl_cell *cell = &store->cells.items[i];
        if (cell->guide)
            continue;
        cell->pose.position = rl_add(cell->pose.position, cell->velocity);
        cell->pose.semi_axes = rl_scale(size, size_of(packing, cell->pose.kind));
        rl_pose_turn(&cell->pose, cell->spin);
    }
    return rl_cell_store_update(store);
}

rl_status rl_pack_cells(const rl_packing *packing, const rl_geometry *geometry, rl_wall_map *wall,
                        rl_cell_store *store, rl_notes *notes) {
    RL_TRY(seed_cells(packing, geometry, store));
    double deepest = 0;
    for (int round = 1;; round++) {
        deepest = push_apart(packing, geometry, wall, store);
        RL_TRY(rl_agree(&store->lattice->comm, rl_wall_map_status(wall)));
        if ((round > GROWTH_ROUNDS && deepest == 0) || round == MOST_ROUNDS)
            break;
        const double size = round < GROWTH_ROUNDS
                                ? SEED_SIZE + (1 - SEED_SIZE) * sqrt((double)round / GROWTH_ROUNDS)
                                : 1;
        RL_TRY(move_cells(packing, size, store));
    }
    for (size_t i = 0; i < store->own; i++)
        store->cells.items[i].velocity = store->cells.items[i].spin =
            store->cells.items[i].wrapped = rl_vec(0, 0, 0);

    const rl_label depth = rl_format_si(deepest * store->lattice->grid.spacing, "m");
    if (deepest > WORST_OVERLAP * 2 * rl_smallest(packing->semi_axes))
        return RL_ERROR(
            RL_BAD_INPUT,
            "%lld cells do not fit in this vessel, and still overlap by %s: lower cells.hematocrit",
            (long long)packing->count, depth.text);
    if (deepest > 0)
        rl_note(notes,
                "the packing is so tight that cells start up to %s inside each other's or the "
                "wall's repulsion",
                depth.text);
    return RL_OK;
}
