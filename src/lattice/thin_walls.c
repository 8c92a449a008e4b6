#include "lattice/thin_walls.h"

/* In nodes: a little over a link along an axis, and over the longest; and how far the surface is
 * looked for. */
static const double FACE_REACH = 1.001, LINK_REACH = 1.42, FARTHEST_LOOK = 6;

/* The share of an opening's links that may end in other fluid, as a few do at a rim; and about how
 * many cross a square node. */
static const double MOST_BLOCKED = 0.05, LINKS_PER_AREA = 5;

/* Both ends of a link ask the very same question, so that they agree on any number of ranks. */
static bool is_crossed(const rl_grid *grid, const rl_geometry *geometry, const int node[3], int q) {
    const int forward = q % 2 == 1 ? q : rl_opposite(q);
    rl_vec3 start;
    for (int k = 0; k < 3; k++)
        start.at[k] = rl_grid_wrap(grid, k, node[k] + (q == forward ? 0 : rl_c[q][k]));
    return rl_geometry_separates(geometry, rl_grid_position(grid, start),
                                 rl_scale(grid->spacing, rl_direction(forward)));
}

/* In nodes. */
static double clearance_at(const rl_grid *grid, const rl_geometry *geometry, const int node[3]) {
    const rl_vec3 point = rl_grid_position(grid, rl_vec(node[0], node[1], node[2]));
    const double to_wall = rl_geometry_distance(geometry, point, FARTHEST_LOOK * grid->spacing);
    return (geometry->options.open ? rl_bvh_distance(&geometry->ends, point, to_wall) : to_wall) /
           grid->spacing;
}

static int mark_run(const rl_lattice *lattice, const rl_geometry *geometry, const rl_run *run) {
    int marked = 0;
    for (int i = 0; i < run->count; i++) {
        const int node[3] = {run->x + i, run->y, run->z};
        const double clearance = clearance_at(&lattice->grid, geometry, node);
        if (clearance > LINK_REACH) {
            i += (int)(clearance - LINK_REACH);
            continue;
        }
        for (int q = clearance > FACE_REACH ? RL_FACES + 1 : 1; q < RL_Q; q++)
            if (lattice->kind[rl_run_neighbour(run, q) + i] != RL_SOLID &&
                is_crossed(&lattice->grid, geometry, node, q)) {
                lattice->thin_walls[rl_run_start(run) + i] |= 1U << q;
                marked++;
            }
    }
    return marked;
}

rl_status rl_thin_walls_find(rl_lattice *lattice, const rl_geometry *geometry) {
    if (!geometry->queries->impact)
        return RL_OK;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(lattice->thin_walls, lattice->stored_nodes)));
    int64_t marked = 0;
#pragma omp parallel for schedule(dynamic, 64) reduction(+ : marked)
    for (size_t r = 0; r < lattice->runs.count; r++)
        marked += mark_run(lattice, geometry, &lattice->runs.items[r]);
    if (rl_comm_total(&lattice->comm, marked) == 0) {
        free(lattice->thin_walls);
        lattice->thin_walls = NULL;
    }
    return RL_OK;
}

rl_status rl_opening_check_clear(const rl_lattice *lattice, const rl_cap *cap, size_t index) {
    const double links = LINKS_PER_AREA * cap->area / rl_square(lattice->grid.spacing);
    if ((double)rl_comm_total(&lattice->comm, lattice->blocked_links[index]) > MOST_BLOCKED * links)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the opening at %s faces another part of the vessel across less than a node: "
            "use a finer lattice.spacing, or cut the vessel farther back with `normal`",
            rl_format_place(cap->centre).text);
    return RL_OK;
}
