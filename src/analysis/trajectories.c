#include "analysis/trajectories.h"

static bool is_followed(rl_cell_sample sample, int64_t id) {
    if (sample.wanted >= sample.initial)
        return true;
    const int64_t within = id % sample.initial;
    return (within + 1) * sample.wanted / sample.initial > within * sample.wanted / sample.initial;
}

rl_status rl_trajectories_add(const rl_scene *scene, rl_cell_sample sample, int64_t step,
                              rl_trajectories *trajectories) {
    const rl_cell_store *store = &scene->suspension->store;
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++) {
        if (!is_followed(sample, cell->pose.id))
            continue;
        const rl_waypoint waypoint = {
            .id = cell->pose.id,
            .kind = cell->pose.kind,
            .step = step,
            .position =
                rl_grid_position(&scene->lattice->grid, rl_add(cell->pose.position, cell->wrapped)),
            .velocity = rl_scale(rl_unit_speed(&scene->units), cell->velocity),
            .axis = rl_body_axes(cell->pose.orientation).row[0],
            .semi_axes = rl_scale(scene->units.length, cell->pose.semi_axes)};
        RL_TRY(RL_APPEND(*trajectories, waypoint));
    }
    return RL_OK;
}

static int by_id_and_step(const void *left, const void *right) {
    const rl_waypoint *a = left, *b = right;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return (a->step > b->step) - (a->step < b->step);
}

rl_status rl_trajectories_gather(const rl_comm *comm, const rl_trajectories *trajectories,
                                 int ranks, rl_delivery *waypoints) {
    RL_SCOPED int *owners = NULL;
    RL_TRY(rl_agree(comm, RL_NEW(owners, trajectories->count)));
    for (size_t n = 0; n < trajectories->count; n++)
        owners[n] = (int)(trajectories->items[n].id % ranks);
    RL_TRY(rl_comm_route(comm, trajectories->items, trajectories->count, sizeof(rl_waypoint),
                         owners, waypoints));
    qsort(waypoints->items, waypoints->count, sizeof(rl_waypoint), by_id_and_step);
    return RL_OK;
}

/* Sums over cells of each one's estimate, and of its square. */
typedef struct {
    double cells;
    rl_vec3 sum, squares;
} estimates;

static const rl_waypoint *later_by(const rl_waypoint *start, size_t count, int64_t steps) {
    const rl_waypoint wanted = {.id = start->id, .step = start->step + steps};
    return bsearch(&wanted, start, count, sizeof wanted, by_id_and_step);
}

static void add_cell(const rl_waypoint *path, size_t count, int64_t from, int64_t lag,
                     estimates *all) {
    rl_vec3 growth = {{0}};
    double starts = 0;
    for (size_t n = 0; n < count && path->kind == 0; n++) {
        const rl_waypoint *once = later_by(&path[n], count - n, lag),
                          *twice = later_by(&path[n], count - n, 2 * lag);
        if (path[n].step < from || !once || !twice)
            continue;
        for (int k = 0; k < 3; k++)
            growth.at[k] += rl_square(twice->position.at[k] - path[n].position.at[k]) -
                            rl_square(once->position.at[k] - path[n].position.at[k]);
        starts++;
    }
    for (int k = 0; k < 3 && starts > 0; k++) {
        const double estimate = growth.at[k] / (2 * starts * (double)lag);
        all->sum.at[k] += estimate;
        all->squares.at[k] += estimate * estimate;
    }
    all->cells += starts > 0;
}

rl_status rl_trajectories_diffusivity(const rl_comm *comm, const rl_trajectories *trajectories,
                                      int64_t from, int64_t lag, rl_diffusivity *diffusivity) {
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    RL_TRY(rl_trajectories_gather(comm, trajectories, comm->size, &own));
    const rl_waypoint *waypoints = own.items;
    estimates all = {0};
    for (size_t first = 0, end = 0; first < own.count; first = end) {
        while (end < own.count && waypoints[end].id == waypoints[first].id)
            end++;
        add_cell(waypoints + first, end - first, from, lag, &all);
    }
    rl_comm_sum(comm, (double *)&all, sizeof all / sizeof(double));
    for (int k = 0; k < 3; k++) {
        const double mean = diffusivity->mean.at[k] = all.sum.at[k] / all.cells;
        diffusivity->error.at[k] =
            all.cells > 1
                ? sqrt(rl_max(all.squares.at[k] / all.cells - mean * mean, 0) / (all.cells - 1))
                : NAN;
    }
    return RL_OK;
}
