#include "suspension/cell_store.h"

#include "base/format.h"

#include <stddef.h>
#include <string.h>

/* In nodes: lists hold until some cell has travelled half the skin, and no cell may travel farther
 * than the longest move beyond that before they are rebuilt. */
static const double SKIN = 2.5, LONGEST_MOVE = 4;

/* A new ghost is sent the members of a cell up to its reaction. */
static const size_t GHOST_SIZE = offsetof(rl_cell, reaction) + sizeof(rl_reaction);

/* A cell is a ghost on every rank that has a node within this distance of its centre. */
static double ghost_range(const rl_cell_store *store) {
    return rl_max(store->cutoff + SKIN, store->kernel_reach + SKIN / 2) + 0.5;
}

rl_status rl_cell_store_create(const rl_lattice *lattice, double cutoff, double kernel_reach,
                               rl_cell_store *store) {
    *store = (rl_cell_store){.lattice = lattice, .cutoff = cutoff, .kernel_reach = kernel_reach};
    RL_TRY(rl_peers_find(lattice, ghost_range(store) + 1, &store->peers));
    RL_TRY(RL_NEW(store->shown_to, store->peers.ranks.count));
    RL_TRY(RL_NEW(store->ghosts_from, store->peers.ranks.count));
    RL_TRY(RL_NEW(store->near, lattice->comm.size));
    return RL_RESERVE(store->cells, 1);
}

void rl_cell_store_free(rl_cell_store *store) {
    rl_neighbours_free(&store->neighbours);
    rl_peers_free(&store->peers);
    rl_visits_free(&store->visits);
    free(store->near);
    free(store->cells.items);
    free(store->bodies.items);
    free(store->hulls.items);
    free(store->sums.items);
    free(store->earlier_sums.items);
    free(store->shown.items);
    free(store->shown_to);
    free(store->ghosts_from);
    free(store->outbox.items);
    free(store->inbox.items);
    free(store->listed_at.items);
    *store = (rl_cell_store){0};
}

static rl_status find_owners(const rl_lattice *lattice, const rl_cell *cells, size_t count,
                             int **owners) {
    RL_TRY(RL_NEW(*owners, count));
    for (size_t i = 0; i < count; i++) {
        const rl_vec3 centre = cells[i].pose.position;
        (*owners)[i] = rl_lattice_owner_at(lattice, centre);
        if ((*owners)[i] == RL_NO_OWNER)
            return RL_ERROR(
                RL_DIVERGED,
                "cell %lld is far from any fluid node, near x = %s: use a finer lattice.spacing",
                (long long)cells[i].pose.id,
                rl_format_si(rl_grid_position(&lattice->grid, centre).x, "m").text);
    }
    return RL_OK;
}

rl_status rl_cell_store_fill(rl_cell_store *store, const rl_cell *cells, size_t count) {
    const rl_comm *comm = &store->lattice->comm;
    RL_SCOPED int *owners = NULL;
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    RL_TRY(rl_agree(comm, find_owners(store->lattice, cells, count, &owners)));
    RL_TRY(rl_comm_route(comm, cells, count, sizeof *cells, owners, &own));
    RL_TRY(rl_agree(comm, RL_RESERVE(store->cells, own.count)));
    memcpy(store->cells.items, own.items, own.count * sizeof *cells);
    store->cells.count = store->own = own.count;
    store->listed = false;
    return rl_cell_store_update(store);
}

/* Sends one member of the cells listed in `shown`, and puts those that arrive after the own. */
static void show(rl_cell_store *store, size_t offset, size_t size) {
    for (size_t i = 0; i < store->shown.count; i++)
        memcpy(store->outbox.items + i * size,
               (const char *)&store->cells.items[store->shown.items[i]] + offset, size);
    rl_peers_exchange(&store->peers, size, store->outbox.items, store->shown_to, store->inbox.items,
                      store->ghosts_from);
    for (size_t i = 0; i < store->cells.count - store->own; i++)
        memcpy((char *)&store->cells.items[store->own + i] + offset, store->inbox.items + i * size,
               size);
}

/* For so many cells to arrive with `size` bytes each, and for all that a move needs after that. */
static rl_status make_room(rl_cell_store *store, size_t arriving, size_t size) {
    const size_t count = store->own + arriving;
    RL_TRY(RL_RESERVE(store->cells, count));
    RL_TRY(RL_RESERVE(store->bodies, count));
    RL_TRY(RL_RESERVE(store->hulls, count));
    RL_TRY(RL_RESERVE(store->sums, count));
    RL_TRY(rl_visits_reserve(&store->visits, count));
    RL_TRY(RL_RESERVE(store->listed_at, store->own));
    RL_TRY(RL_RESERVE(store->earlier_sums, store->shown.count > 0 ? store->own : 0));
    RL_TRY(RL_RESERVE(store->outbox, store->shown.count * size));
    RL_TRY(RL_RESERVE(store->inbox, arriving * size));
    return RL_RESERVE(store->inbox, store->shown.count * sizeof(rl_kernel_sums));
}

/* Sends the first bytes of the cells listed in `shown`, and appends those that arrive. A rank whose
 * listing failed takes part too, until all have heard of it. */
static rl_status trade_cells(rl_cell_store *store, rl_status listing, size_t size) {
    rl_peers_exchange(&store->peers, sizeof(int), store->shown_to, NULL, store->ghosts_from, NULL);
    size_t arriving = 0;
    for (size_t p = 0; p < store->peers.ranks.count; p++)
        arriving += (size_t)store->ghosts_from[p];
    RL_TRY(rl_agree(&store->lattice->comm,
                    listing == RL_OK ? make_room(store, arriving, size) : listing));
    store->cells.count = store->own + arriving;
    show(store, 0, size);
    return RL_OK;
}

/* Those that leave are then marked as having no owner. */
static rl_status list_leavers(rl_cell_store *store, int **owners) {
    RL_TRY(find_owners(store->lattice, store->cells.items, store->own, owners));
    store->shown.count = 0;
    for (size_t p = 0; p < store->peers.ranks.count; p++) {
        store->shown_to[p] = 0;
        for (size_t i = 0; i < store->own; i++)
            if ((*owners)[i] == store->peers.ranks.items[p]) {
                RL_TRY(RL_APPEND(store->shown, (int)i));
                store->shown_to[p]++;
                (*owners)[i] = RL_NO_OWNER;
            }
    }
    return RL_OK;
}

static rl_status migrate(rl_cell_store *store) {
    RL_SCOPED int *owners = NULL;
    RL_TRY(trade_cells(store, list_leavers(store, &owners), sizeof(rl_cell)));
    size_t kept = 0;
    for (size_t i = 0; i < store->cells.count; i++)
        if (i >= store->own || owners[i] != RL_NO_OWNER)
            store->cells.items[kept++] = store->cells.items[i];
    store->cells.count = store->own = kept;
    return RL_OK;
}

static rl_status list_ghosts(rl_cell_store *store) {
    const rl_lattice *lattice = store->lattice;
    const size_t peers = store->peers.ranks.count;
    bool *near = store->near;
    RL_SCOPED bool *wanted = NULL;
    RL_TRY(RL_NEW(wanted, peers * store->own));
    for (size_t i = 0; peers > 0 && i < store->own; i++) {
        const rl_vec3 centre = store->cells.items[i].pose.position;
        rl_partition_owners_near(&lattice->partition, &lattice->grid,
                                 (rl_box){.low = centre, .high = centre}, ghost_range(store), near);
        for (size_t p = 0; p < peers; p++) {
            wanted[p * store->own + i] = near[store->peers.ranks.items[p]];
            near[store->peers.ranks.items[p]] = false;
        }
    }
    store->shown.count = 0;
    for (size_t p = 0; p < peers; p++) {
        store->shown_to[p] = 0;
        for (size_t i = 0; i < store->own; i++)
            if (wanted[p * store->own + i]) {
                RL_TRY(RL_APPEND(store->shown, (int)i));
                store->shown_to[p]++;
            }
    }
    return RL_OK;
}

/* Keeps cells that are near each other near in memory too, and so with one thread. It follows the
 * cycles of the order. */
static void sort_cells(rl_cell_store *store) {
    rl_cell *cells = store->cells.items;
    rl_visits_order(&store->visits, &store->lattice->grid, cells, store->own);
    rl_visit *order = store->visits.order.items;
    for (int start = 0; start < (int)store->own; start++) {
        if (order[start].cell == start)
            continue;
        const rl_cell first = cells[start];
        for (int to = start, from; order[to].cell != to; to = from) {
            from = order[to].cell;
            cells[to] = from == start ? first : cells[from];
            order[to].cell = to;
        }
    }
}

static rl_status rebuild(rl_cell_store *store) {
    enum { BETWEEN_SORTS = 8 };
    store->listed = store->has_neighbours = false;
    RL_TRY(migrate(store));
    if (store->rebuilds++ % BETWEEN_SORTS == 0)
        sort_cells(store);
    RL_TRY(trade_cells(store, list_ghosts(store), GHOST_SIZE));
    for (size_t i = 0; i < store->own; i++)
        store->listed_at.items[i] = store->cells.items[i].pose.position;
    store->listed = true;
    return RL_OK;
}

/* Also wraps the positions. One that is not a number has travelled infinitely far. */
static double farthest_travel(rl_cell_store *store) {
    const rl_grid *grid = &store->lattice->grid;
    double squared = 0;
#pragma omp parallel for schedule(static) reduction(max : squared)
    for (size_t i = 0; i < store->own; i++) {
        rl_vec3 *position = &store->cells.items[i].pose.position;
        const rl_vec3 beyond = *position;
        *position = rl_grid_wrap_point(grid, beyond);
        if (position->x != beyond.x || position->y != beyond.y || position->z != beyond.z)
            store->cells.items[i].wrapped =
                rl_add(store->cells.items[i].wrapped, rl_sub(beyond, *position));
        if (store->listed) {
            const rl_vec3 moved = rl_grid_separation(grid, *position, store->listed_at.items[i]);
            squared = rl_max(rl_min(rl_dot(moved, moved), HUGE_VAL), squared);
        }
    }
    return rl_comm_max(&store->lattice->comm, sqrt(squared));
}

rl_status rl_cell_store_exchange(rl_cell_store *store) {
    const double travel = farthest_travel(store);
    if (travel > SKIN / 2 + LONGEST_MOVE)
        return RL_ERROR(RL_DIVERGED,
                        "a cell jumped more than %g nodes at once: shorten lattice.time_step",
                        LONGEST_MOVE);
    if (!store->listed || travel > SKIN / 2)
        RL_TRY(rebuild(store));
    else
        show(store, offsetof(rl_cell, pose), sizeof(rl_pose));
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < store->cells.count; i++) {
        store->bodies.items[i] = rl_ellipsoid_of(&store->cells.items[i].pose);
        store->hulls.items[i] =
            rl_hull_of(store->cells.items[i].pose.position, &store->bodies.items[i]);
    }
    return RL_OK;
}

rl_status rl_cell_store_find_neighbours(rl_cell_store *store) {
    if (!store->has_neighbours)
        RL_TRY(rl_neighbours_build(&store->neighbours, &store->lattice->grid, store->cells.items,
                                   store->own, store->cells.count, store->cutoff + SKIN));
    store->has_neighbours = true;
    return RL_OK;
}

rl_status rl_cell_store_update(rl_cell_store *store) {
    RL_TRY(rl_cell_store_exchange(store));
    return rl_agree(&store->lattice->comm, rl_cell_store_find_neighbours(store));
}

/* The parts are added in order of rank, whoever the owner is. */
void rl_cell_store_add_up_sums(rl_cell_store *store) {
    rl_kernel_sums *sums = store->sums.items, *earlier = store->earlier_sums.items;
    const int *shown = store->shown.items;
    rl_peers_exchange(&store->peers, sizeof *sums, sums + store->own, store->ghosts_from,
                      store->inbox.items, store->shown_to);
    const rl_kernel_sums *reported = (const rl_kernel_sums *)store->inbox.items;
    size_t before = 0;
    for (size_t p = 0; p < store->peers.ranks.count; p++)
        if (store->peers.ranks.items[p] < store->lattice->comm.rank)
            before += (size_t)store->shown_to[p];
    for (size_t n = 0; n < before; n++)
        earlier[shown[n]] = (rl_kernel_sums){0};
    for (size_t n = 0; n < before; n++)
        rl_kernel_sums_add(&earlier[shown[n]], &reported[n]);
    for (size_t n = 0; n < before; n++) {
        rl_kernel_sums_add(&sums[shown[n]], &earlier[shown[n]]);
        earlier[shown[n]] = (rl_kernel_sums){0}; /* it may be shown to several */
    }
    for (size_t n = before; n < store->shown.count; n++)
        rl_kernel_sums_add(&sums[shown[n]], &reported[n]);
}

void rl_cell_store_show_reactions(rl_cell_store *store) {
    show(store, offsetof(rl_cell, reaction), sizeof(rl_reaction));
}

void rl_cell_store_show_dipoles(rl_cell_store *store) {
    _Static_assert(offsetof(rl_cell, moves) == offsetof(rl_cell, dipole_sum) + sizeof(rl_mat3),
                   "they travel together");
    show(store, offsetof(rl_cell, dipole_sum), sizeof(rl_mat3) + sizeof(double));
}

static int compare_ids(const void *left, const void *right) {
    const int64_t a = ((const rl_cell *)left)->pose.id, b = ((const rl_cell *)right)->pose.id;
    return (a > b) - (a < b);
}

rl_status rl_cell_store_by_id(const rl_cell_store *store, rl_delivery *cells) {
    const rl_comm *comm = &store->lattice->comm;
    RL_SCOPED int *ranks = NULL;
    RL_TRY(rl_agree(comm, RL_NEW(ranks, store->own)));
    double last = 0;
    for (size_t i = 0; i < store->own; i++)
        last = rl_max(last, (double)store->cells.items[i].pose.id);
    const int64_t share = (int64_t)rl_comm_max(comm, last) / comm->size + 1;
    for (size_t i = 0; i < store->own; i++)
        ranks[i] = (int)(store->cells.items[i].pose.id / share);
    RL_TRY(rl_comm_route(comm, store->cells.items, store->own, sizeof(rl_cell), ranks, cells));
    qsort(cells->items, cells->count, sizeof(rl_cell), compare_ids);
    return RL_OK;
}
