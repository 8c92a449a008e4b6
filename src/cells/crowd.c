#include "cells/crowd.h"

#include "base/format.h"

#include <stddef.h>
#include <string.h>

/* In nodes: lists hold until some cell has travelled half the skin, and no cell may travel farther
 * than the longest move beyond that before they are rebuilt. */
static const double SKIN = 2.5, LONGEST_MOVE = 4;

enum { CELLS_IN_CACHE = 1000 };

/* A cell is a ghost on every rank that has a node within this distance of its centre. */
static double ghost_range(const rl_crowd *crowd) {
    return rl_max(crowd->cutoff + SKIN, crowd->kernel_reach + SKIN / 2) + 0.5;
}

rl_status rl_crowd_create(const rl_lattice *lattice, double cutoff, double kernel_reach,
                          rl_crowd *crowd) {
    *crowd = (rl_crowd){.lattice = lattice, .cutoff = cutoff, .kernel_reach = kernel_reach};
    RL_TRY(rl_peers_find(lattice, ghost_range(crowd) + 1, &crowd->peers));
    RL_TRY(RL_NEW(crowd->shown_to, crowd->peers.ranks.count));
    RL_TRY(RL_NEW(crowd->ghosts_from, crowd->peers.ranks.count));
    RL_TRY(RL_NEW(crowd->near, lattice->comm.size));
    return RL_RESERVE(crowd->cells, 1);
}

void rl_crowd_free(rl_crowd *crowd) {
    rl_neighbours_free(&crowd->neighbours);
    rl_peers_free(&crowd->peers);
    rl_visits_free(&crowd->visits);
    free(crowd->near);
    free(crowd->cells.items);
    free(crowd->bodies.items);
    free(crowd->hulls.items);
    free(crowd->shown.items);
    free(crowd->shown_to);
    free(crowd->ghosts_from);
    free(crowd->outbox.items);
    free(crowd->inbox.items);
    free(crowd->listed_at.items);
    *crowd = (rl_crowd){0};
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

rl_status rl_crowd_fill(rl_crowd *crowd, const rl_cell *cells, size_t count) {
    const rl_comm *comm = &crowd->lattice->comm;
    RL_SCOPED int *owners = NULL;
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    RL_TRY(rl_agree(comm, find_owners(crowd->lattice, cells, count, &owners)));
    RL_TRY(rl_comm_route(comm, cells, count, sizeof *cells, owners, &own));
    RL_TRY(rl_agree(comm, RL_RESERVE(crowd->cells, own.count)));
    memcpy(crowd->cells.items, own.items, own.count * sizeof *cells);
    crowd->cells.count = crowd->own = own.count;
    crowd->listed = false;
    return rl_crowd_update(crowd);
}

/* Sends the first bytes of the cells listed in `shown`, and appends those that arrive. */
static rl_status trade_cells(rl_crowd *crowd, size_t size) {
    rl_peers_exchange(&crowd->peers, sizeof(int), crowd->shown_to, NULL, crowd->ghosts_from, NULL);
    crowd->cells.count = crowd->own;
    for (size_t p = 0; p < crowd->peers.ranks.count; p++)
        crowd->cells.count += (size_t)crowd->ghosts_from[p];
    RL_TRY(RL_RESERVE(crowd->cells, crowd->cells.count));
    return rl_crowd_show(crowd, 0, size);
}

static rl_status migrate(rl_crowd *crowd) {
    RL_SCOPED int *owners = NULL;
    RL_TRY(rl_agree(&crowd->lattice->comm,
                    find_owners(crowd->lattice, crowd->cells.items, crowd->own, &owners)));
    crowd->shown.count = 0;
    for (size_t p = 0; p < crowd->peers.ranks.count; p++) {
        crowd->shown_to[p] = 0;
        for (size_t i = 0; i < crowd->own; i++)
            if (owners[i] == crowd->peers.ranks.items[p]) {
                RL_TRY(RL_APPEND(crowd->shown, (int)i));
                crowd->shown_to[p]++;
                owners[i] = RL_NO_OWNER;
            }
    }
    RL_TRY(trade_cells(crowd, sizeof(rl_cell)));
    size_t kept = 0;
    for (size_t i = 0; i < crowd->cells.count; i++)
        if (i >= crowd->own || owners[i] != RL_NO_OWNER)
            crowd->cells.items[kept++] = crowd->cells.items[i];
    crowd->cells.count = crowd->own = kept;
    return RL_OK;
}

static rl_status invite_ghosts(rl_crowd *crowd) {
    const rl_lattice *lattice = crowd->lattice;
    const size_t peers = crowd->peers.ranks.count;
    bool *near = crowd->near;
    RL_SCOPED bool *wanted = NULL;

    RL_TRY(RL_NEW(wanted, peers * crowd->own));
    for (size_t i = 0; peers > 0 && i < crowd->own; i++) {
        const rl_vec3 centre = crowd->cells.items[i].pose.position;
        rl_partition_owners_near(&lattice->partition, &lattice->grid, (rl_box){centre, centre},
                                 ghost_range(crowd), near);
        for (size_t p = 0; p < peers; p++) {
            wanted[p * crowd->own + i] = near[crowd->peers.ranks.items[p]];
            near[crowd->peers.ranks.items[p]] = false;
        }
    }
    crowd->shown.count = 0;
    for (size_t p = 0; p < peers; p++) {
        crowd->shown_to[p] = 0;
        for (size_t i = 0; i < crowd->own; i++)
            if (wanted[p * crowd->own + i]) {
                RL_TRY(RL_APPEND(crowd->shown, (int)i));
                crowd->shown_to[p]++;
            }
    }
    return trade_cells(crowd, offsetof(rl_cell, guide));
}

/* Keeps cells that are near each other near in memory too. It follows the cycles of the order. */
static rl_status sort_cells(rl_crowd *crowd) {
    rl_cell *cells = crowd->cells.items;
    RL_TRY(rl_visits_order(&crowd->visits, &crowd->lattice->grid, cells, crowd->own));
    rl_visit *order = crowd->visits.order.items;
    for (int start = 0; start < (int)crowd->own; start++) {
        if (order[start].cell == start)
            continue;
        const rl_cell first = cells[start];
        for (int to = start, from; order[to].cell != to; to = from) {
            from = order[to].cell;
            cells[to] = from == start ? first : cells[from];
            order[to].cell = to;
        }
    }
    return RL_OK;
}

static rl_status rebuild(rl_crowd *crowd) {
    enum { BETWEEN_SORTS = 8 };
    RL_TRY(migrate(crowd));
    if (crowd->rebuilds++ % BETWEEN_SORTS == 0 && crowd->own > CELLS_IN_CACHE)
        RL_TRY(sort_cells(crowd));
    RL_TRY(invite_ghosts(crowd));
    RL_TRY(RL_RESERVE(crowd->bodies, crowd->cells.count));
    RL_TRY(RL_RESERVE(crowd->hulls, crowd->cells.count));
    RL_TRY(RL_RESERVE(crowd->listed_at, crowd->own));
    for (size_t i = 0; i < crowd->own; i++)
        crowd->listed_at.items[i] = crowd->cells.items[i].pose.position;
    crowd->listed = true;
    return rl_neighbours_build(&crowd->neighbours, &crowd->lattice->grid, crowd->cells.items,
                               crowd->own, crowd->cells.count, crowd->cutoff + SKIN);
}

/* Also wraps the positions. One that is not a number has travelled infinitely far. */
static double farthest_travel(rl_crowd *crowd) {
    const rl_grid *grid = &crowd->lattice->grid;
    double squared = 0;
#pragma omp parallel for schedule(static) reduction(max : squared)
    for (size_t i = 0; i < crowd->own; i++) {
        rl_vec3 *position = &crowd->cells.items[i].pose.position;
        *position = rl_grid_wrap_point(grid, *position);
        if (crowd->listed) {
            const rl_vec3 moved = rl_grid_separation(grid, *position, crowd->listed_at.items[i]);
            squared = rl_max(rl_min(rl_dot(moved, moved), HUGE_VAL), squared);
        }
    }
    return rl_comm_max(&crowd->lattice->comm, sqrt(squared));
}

rl_status rl_crowd_update(rl_crowd *crowd) {
    const double travel = farthest_travel(crowd);
    if (travel > SKIN / 2 + LONGEST_MOVE)
        return RL_ERROR(RL_DIVERGED,
                        "a cell jumped more than %g nodes at once: shorten lattice.time_step",
                        LONGEST_MOVE);
    if (!crowd->listed || travel > SKIN / 2)
        RL_TRY(rebuild(crowd));
    else
        RL_TRY(rl_crowd_show(crowd, offsetof(rl_cell, pose), sizeof(rl_pose)));
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < crowd->cells.count; i++) {
        crowd->bodies.items[i] = rl_ellipsoid_of(&crowd->cells.items[i].pose);
        crowd->hulls.items[i] =
            rl_hull_of(crowd->cells.items[i].pose.position, &crowd->bodies.items[i]);
    }
    return RL_OK;
}

rl_status rl_crowd_show(rl_crowd *crowd, size_t offset, size_t size) {
    const size_t ghosts = crowd->cells.count - crowd->own;
    RL_TRY(RL_RESERVE(crowd->outbox, crowd->shown.count * size));
    RL_TRY(RL_RESERVE(crowd->inbox, ghosts * size));
    for (size_t i = 0; i < crowd->shown.count; i++)
        memcpy(crowd->outbox.items + i * size,
               (const char *)&crowd->cells.items[crowd->shown.items[i]] + offset, size);
    rl_peers_exchange(&crowd->peers, size, crowd->outbox.items, crowd->shown_to, crowd->inbox.items,
                      crowd->ghosts_from);
    for (size_t i = 0; i < ghosts; i++)
        memcpy((char *)&crowd->cells.items[crowd->own + i] + offset, crowd->inbox.items + i * size,
               size);
    return RL_OK;
}

rl_status rl_crowd_report(rl_crowd *crowd, const void *about_ghosts, size_t size) {
    RL_TRY(RL_RESERVE(crowd->inbox, crowd->shown.count * size));
    rl_peers_exchange(&crowd->peers, size, about_ghosts, crowd->ghosts_from, crowd->inbox.items,
                      crowd->shown_to);
    return RL_OK;
}

static int compare_ids(const void *left, const void *right) {
    const int64_t a = ((const rl_cell *)left)->pose.id, b = ((const rl_cell *)right)->pose.id;
    return (a > b) - (a < b);
}

rl_status rl_crowd_by_id(const rl_crowd *crowd, rl_delivery *cells) {
    const rl_comm *comm = &crowd->lattice->comm;
    RL_SCOPED int *ranks = NULL;
    RL_TRY(rl_agree(comm, RL_NEW(ranks, crowd->own)));
    double last = 0;
    for (size_t i = 0; i < crowd->own; i++)
        last = rl_max(last, (double)crowd->cells.items[i].pose.id);
    const int64_t share = (int64_t)rl_comm_max(comm, last) / comm->size + 1;
    for (size_t i = 0; i < crowd->own; i++)
        ranks[i] = (int)(crowd->cells.items[i].pose.id / share);
    RL_TRY(rl_comm_route(comm, crowd->cells.items, crowd->own, sizeof(rl_cell), ranks, cells));
    qsort(cells->items, cells->count, sizeof(rl_cell), compare_ids);
    return RL_OK;
}
