#include "suspension/throughflow.h"

/* In nodes: more than a cell travels in one move. */
static const double MARGIN = 1.5;

/* In nodes: more than a cell can be outside the blocks of its rank, with that margin. */
static const double STRAYING = 8;

static const int64_t IDS_A_FEEDER = 1LL << 40;

static const rl_lattice *lattice_of(const rl_throughflow *t) {
    return t->suspension->plasma->lattice;
}

static rl_status allocate(size_t openings, int ranks, rl_throughflow **throughflow) {
    RL_TRY(RL_NEW(*throughflow, 1));
    RL_TRY(RL_NEW((*throughflow)->counters, openings));
    RL_TRY(RL_NEW((*throughflow)->changes, openings));
    RL_TRY(rl_guides_create(ranks, &(*throughflow)->guides));
    return RL_RESERVE((*throughflow)->feeders, openings);
}

double rl_throughflow_entrance(const rl_throughflow *throughflow, size_t opening) {
    const rl_cap *cap = &throughflow->geometry->openings.items[opening];
    return -throughflow->suspension->store.cutoff / rl_dot(cap->axis, cap->normal);
}

/* Whether a block of this rank, in the vessel or in the feeder, may hold a cell of the entrance. */
static bool is_at_entrance(const rl_throughflow *t, const rl_feeder *feeder,
                           const rl_lattice *lattice) {
    const rl_partition *p = &lattice->partition;
    const rl_grid *grid = &lattice_of(t)->grid;
    const double entrance = rl_throughflow_entrance(t, feeder->opening),
                 slack = rl_norm(rl_vec(p->block_size[0], p->block_size[1], p->block_size[2])) / 2 +
                         STRAYING;
    for (size_t b = 0; b < rl_partition_block_count(p); b++) {
        if (p->owner[b] != lattice->comm.rank)
            continue;
        int low[3], high[3];
        rl_partition_bounds(p, &lattice->grid, b, low, high);
        rl_cell middle = {.pose.position = rl_scale(
                              0.5, rl_vec(low[0] + high[0], low[1] + high[1], low[2] + high[2]))};
        if (lattice == feeder->lattice)
            middle = rl_feeder_image(feeder, grid, &middle);
        const rl_vec3 point = rl_grid_position(grid, middle.pose.position);
        if ((lattice == feeder->lattice && entrance + slack > lattice->grid.size[0] / 2.0) ||
            (fabs(rl_cap_depth(feeder->cap, point) / grid->spacing - entrance / 2) <
                 entrance / 2 + slack &&
             rl_norm(rl_sub(point, feeder->cap->centre)) <
                 feeder->cap->extent + (entrance + 2 * slack) * grid->spacing))
            return true;
    }
    return false;
}

static void find_entrance_ranks(rl_throughflow *t) {
    const rl_comm *comm = &lattice_of(t)->comm;
    bool near = comm->rank == 0;
    for (const rl_feeder *feeder = t->feeders.items; feeder < t->feeders.items + t->feeders.count;
         feeder++)
        near = near || is_at_entrance(t, feeder, lattice_of(t)) ||
               is_at_entrance(t, feeder, feeder->lattice);
    MPI_Comm entrance_ranks;
    MPI_Comm_split(comm->mpi, near ? 0 : MPI_UNDEFINED, comm->rank, &entrance_ranks);
    if (near)
        t->entrance_ranks = rl_comm_wrap(entrance_ranks);
}

rl_status rl_throughflow_create(rl_suspension *suspension, const rl_openings *openings,
                                const rl_geometry *geometry, bool feed,
                                rl_throughflow **throughflow) {
    const rl_comm *comm = &suspension->plasma->lattice->comm;
    RL_TRY(rl_agree(comm, allocate(openings->count, comm->size, throughflow)));
    rl_throughflow *t = *throughflow;
    t->suspension = suspension;
    t->openings = openings;
    t->geometry = geometry;
    for (size_t o = 0; feed && o < openings->count; o++)
        if (rl_is_fed(&openings->options.conditions[o]))
            RL_TRY(
                rl_feeder_create(suspension, geometry, o, &t->feeders.items[t->feeders.count++]));
    find_entrance_ranks(t);
    return RL_OK;
}

void rl_throughflow_destroy(rl_throughflow *throughflow) {
    if (!throughflow)
        return;
    for (size_t f = 0; f < throughflow->feeders.count; f++)
        rl_feeder_free(&throughflow->feeders.items[f]);
    free(throughflow->feeders.items);
    if (throughflow->entrance_ranks.size > 0)
        MPI_Comm_free(&throughflow->entrance_ranks.mpi);
    free(throughflow->counters);
    free(throughflow->changes);
    rl_guides_free(&throughflow->guides);
    free(throughflow->departed.items);
    free(throughflow);
}

static size_t opening_of(const rl_cell *guided) {
    return (size_t)(guided->guide / IDS_A_FEEDER);
}

static double depth_of(const rl_throughflow *t, size_t opening, rl_vec3 position) {
    const rl_grid *grid = &lattice_of(t)->grid;
    return rl_cap_depth(&t->geometry->openings.items[opening], rl_grid_position(grid, position)) /
           grid->spacing;
}

static rl_status list_own_guides(rl_throughflow *t) {
    t->guides.own.count = 0;
    for (const rl_feeder *feeder = t->feeders.items; feeder < t->feeders.items + t->feeders.count;
         feeder++)
        for (size_t i = 0; i < feeder->suspension->store.own; i++) {
            rl_cell image = rl_feeder_image(feeder, &lattice_of(t)->grid,
                                            &feeder->suspension->store.cells.items[i]);
            const double depth = depth_of(t, feeder->opening, image.pose.position);
            image.guide = (int64_t)feeder->opening * IDS_A_FEEDER + image.pose.id + 1;
            if (depth >= 0 && depth < rl_throughflow_entrance(t, feeder->opening) + MARGIN)
                RL_TRY(RL_APPEND(t->guides.own, image));
        }
    return RL_OK;
}

/* Returns the number of held cells, which take the first ids. */
static size_t hold_entrances(rl_throughflow *t, double *least_depths) {
    size_t held = 0;
    for (size_t o = 0; o < t->openings->count; o++)
        least_depths[o] = MARGIN;
    for (size_t f = 0; f < t->feeders.count; f++)
        least_depths[t->feeders.items[f].opening] +=
            rl_throughflow_entrance(t, t->feeders.items[f].opening);
    for (size_t g = 0; g < t->guides.all.count; g++) {
        rl_cell cell = t->guides.all.items[g];
        cell.pose.id = (int64_t)held;
        if (depth_of(t, opening_of(&cell), cell.pose.position) <
            rl_throughflow_entrance(t, opening_of(&cell)))
            t->guides.all.items[held++] = cell;
    }
    return held;
}

rl_status rl_throughflow_fill(rl_throughflow *t, const rl_hematocrit_control *control,
                              int64_t steps, rl_notes *notes) {
    const rl_units *u = &t->openings->options.units;
    bool own_hematocrits = false;
    for (rl_feeder *feeder = t->feeders.items; feeder < t->feeders.items + t->feeders.count;
         feeder++) {
        const rl_condition *c = &t->openings->options.conditions[feeder->opening];
        own_hematocrits = own_hematocrits || !isnan(c->hematocrit);
        RL_TRY(rl_feeder_develop(feeder, *control, c->hematocrit,
                                 c->expected_flow * u->time / rl_unit_volume(u), steps));
    }
    RL_TRY(rl_guides_share(&t->guides, &lattice_of(t)->comm, list_own_guides(t)));

    RL_SCOPED double *least_depths = NULL;
    RL_TRY(rl_agree(&lattice_of(t)->comm, RL_NEW(least_depths, t->openings->count)));
    rl_packing around = control->packing;
    around.held_count = (int64_t)hold_entrances(t, least_depths);
    /* A vessel may start with fewer cells than its inlets bring. Their originals are not copied. */
    if (own_hematocrits && around.held_count > around.count)
        around.held_count = around.count;
    if (around.held_count > around.count)
        return RL_ERROR(RL_BAD_INPUT,
                        "the vessel is too short to hold its inlets' cells: lengthen it");
    for (size_t g = 0; g < (size_t)around.held_count; g++) { /* they count towards their kinds */
        const int64_t kind = t->guides.all.items[g].pose.kind;
        if (kind > 0 && around.others[kind - 1].count > 0)
            around.others[kind - 1].count--;
    }
    around.held = t->guides.all.items;
    around.least_depths = least_depths;
    for (size_t o = 0; o < t->openings->count; o++)
        t->counters[o].next_id = around.count;
    return rl_pack_cells(&around, t->geometry, t->suspension->wall, &t->suspension->store, notes);
}

void rl_throughflow_step(rl_throughflow *t) {
    for (rl_feeder *feeder = t->feeders.items; feeder < t->feeders.items + t->feeders.count;
         feeder++)
        rl_feeder_step(feeder, t->openings->state[feeder->opening].flow);
}

/* Of red cells alone. */
static int64_t volume_of(const rl_cell *cell) {
    return cell->pose.kind > 0
               ? 0
               : llround(rl_ellipsoid_volume(cell->pose.semi_axes) / RL_VOLUME_UNIT);
}

/* Returns the opening by which the cell has left, or RL_WALL. */
static int steer(const rl_throughflow *t, rl_cell *cell) {
    const rl_grid *grid = &lattice_of(t)->grid;
    if (!cell->guide)
        return rl_geometry_opening_behind(t->geometry, rl_grid_position(grid, cell->pose.position),
                                          MARGIN * grid->spacing);
    const rl_cell *guide = rl_guides_find(&t->guides, cell);
    if (!guide)
        return (int)opening_of(cell);
    cell->pose.position = guide->pose.position;
    cell->pose.orientation = guide->pose.orientation;
    cell->velocity = guide->velocity;
    cell->spin = guide->spin;
    cell->pose.semi_axes = guide->pose.semi_axes;
    cell->deformation = guide->deformation;
    if (depth_of(t, opening_of(cell), cell->pose.position) >=
        rl_throughflow_entrance(t, opening_of(cell)))
        cell->guide = 0;
    return RL_WALL;
}

static rl_status let_out(rl_throughflow *t) {
    t->departed.count = 0;
    rl_cell_store *store = &t->suspension->store;
    size_t kept = 0;
    for (size_t i = 0; i < store->own; i++) {
        const int opening = steer(t, &store->cells.items[i]);
        if (opening == RL_WALL) {
            store->cells.items[kept++] = store->cells.items[i];
        } else {
            RL_TRY(RL_APPEND(t->departed,
                             (rl_departure){.cell = store->cells.items[i], .opening = opening}));
            t->changes[opening].left++;
            t->changes[opening].volume -= volume_of(&store->cells.items[i]);
        }
    }
    store->own = kept;
    return RL_OK;
}

static rl_status let_in(rl_throughflow *t) {
    rl_cell_store *store = &t->suspension->store;
    int64_t id = t->counters[0].next_id;
    for (size_t g = 0; g < t->guides.all.count; g++) {
        rl_cell cell = t->guides.all.items[g];
        const size_t opening = opening_of(&cell);
        if (depth_of(t, opening,
                     rl_add_scaled(cell.pose.position, -t->suspension->options.coupling.interval,
                                   cell.velocity)) >= 0)
            continue;
        cell.pose.id = id++;
        memcpy(cell.cargo, t->cargo, sizeof cell.cargo);
        if (rl_imax(rl_lattice_owner_at(store->lattice, cell.pose.position), 0) !=
            store->lattice->comm.rank)
            continue;
        RL_TRY(RL_RESERVE(store->cells, store->own + 1));
        store->cells.items[store->own++] = cell;
        t->changes[opening].entered++;
        t->changes[opening].volume += volume_of(&cell);
    }
    return RL_OK;
}

static rl_status let_out_and_in(rl_throughflow *t) {
    if (t->entrance_ranks.size > 0)
        RL_TRY(rl_guides_share(&t->guides, &t->entrance_ranks, list_own_guides(t)));
    else
        t->guides.all.count = 0;
    RL_TRY(let_out(t));
    return let_in(t);
}

rl_status rl_throughflow_exchange(rl_throughflow *t) {
    RL_TRY(rl_agree(&lattice_of(t)->comm, let_out_and_in(t)));
    for (size_t f = 0; f < t->feeders.count; f++)
        RL_TRY(rl_suspension_couple(t->feeders.items[f].suspension));
    MPI_Allreduce(MPI_IN_PLACE, t->changes,
                  (int)(t->openings->count * sizeof(rl_cell_counter) / sizeof(int64_t)),
                  MPI_INT64_T, MPI_SUM, lattice_of(t)->comm.mpi);
    for (size_t o = 0; o < t->openings->count; o++) {
        if (t->changes[o].entered || t->changes[o].left)
            t->suspension->store.listed = false;
        t->counters[o].entered += t->changes[o].entered;
        for (size_t other = 0; other < t->openings->count; other++)
            t->counters[other].next_id += t->changes[o].entered;
        t->counters[o].left += t->changes[o].left;
        t->counters[o].volume += t->changes[o].volume;
        t->changes[o] = (rl_cell_counter){0};
    }
    return RL_OK;
}
