/* The cells of one rank: its own, copies of the nearby cells of other ranks, and who is near whom.
 *
 * When the lists are rebuilt never changes a result. Sums over neighbours go by id and sums over
 * ranks go by rank, and a partner that is listed but out of range adds nothing.
 *
 * Memory is asked for only when the lists are rebuilt, and the ranks agree that they have it before
 * any cell is sent. So no rank can fail alone and leave the others waiting. */
#ifndef RL_SUSPENSION_CELL_STORE_H
#define RL_SUSPENSION_CELL_STORE_H

#include "cells/coupling.h"
#include "cells/gay_berne.h"
#include "lattice/peers.h"
#include "suspension/neighbours.h"
#include "suspension/visits.h"

typedef struct {
    const rl_lattice *lattice;
    double cutoff;       /* of contacts, between centres */
    double kernel_reach; /* from a centre */

    /* This rank's own first, and then ghosts, of which only `pose` and `reaction` hold. */
    RL_LIST(rl_cell) cells;
    size_t own;
    RL_LIST(rl_ellipsoid) bodies; /* for each of those */
    RL_LIST(rl_hull) hulls;       /* likewise */
    RL_LIST(rl_kernel_sums) sums; /* likewise, over this rank's nodes until they are added up */
    rl_neighbours neighbours;     /* of each own cell */
    bool has_neighbours;          /* since the last rebuilding */

    rl_visits visits; /* with room for all those cells */
    int64_t rebuilds;

    rl_peers peers;
    bool *near;         /* a flag for each rank; those of the peers are clear between uses */
    RL_LIST(int) shown; /* the own cells that are ghosts elsewhere, grouped by peer */
    int *shown_to;      /* how many each peer is shown */
    int *ghosts_from;   /* and how many it shows this rank */
    RL_LIST(char) outbox, inbox;
    RL_LIST(rl_kernel_sums) earlier_sums; /* of own cells, from the ranks before this one */
    RL_LIST(rl_vec3) listed_at;           /* where each own cell was when the lists were built */
    bool listed;                          /* to be cleared, on all ranks, when cells come or go */
} rl_cell_store;

/* An empty store. It must be freed in any case. */
rl_status rl_cell_store_create(const rl_lattice *lattice, double cutoff, double kernel_reach,
                               rl_cell_store *store);
void rl_cell_store_free(rl_cell_store *store);

/* Replaces the cells by those given, on whichever ranks. Collective. */
rl_status rl_cell_store_fill(rl_cell_store *store, const rl_cell *cells, size_t count);

/* After own cells have moved: brings them into the period, hands them to their new owners when
 * that is due, and updates ghosts, bodies and neighbours. Collective. */
rl_status rl_cell_store_update(rl_cell_store *store);

/* The two parts of that, for a caller whose ranks will soon agree on a status anyway. The first is
 * collective. The second finds the neighbours, and may fail on one rank alone. */
rl_status rl_cell_store_exchange(rl_cell_store *store);
rl_status rl_cell_store_find_neighbours(rl_cell_store *store);

/* Adds the other ranks' parts to the sums of each own cell. Collective among peers. */
void rl_cell_store_add_up_sums(rl_cell_store *store);

/* Copies the own cells' reactions to their ghosts. Collective among peers. */
void rl_cell_store_show_reactions(rl_cell_store *store);

/* Likewise their sums of dipoles, and the moves that those cover. */
void rl_cell_store_show_dipoles(rl_cell_store *store);

/* Gives each rank a consecutive part of all the cells, in order of id. Collective. */
rl_status rl_cell_store_by_id(const rl_cell_store *store, rl_delivery *cells);

/* How many cells a thread takes at once. */
enum { RL_CELL_GRAIN = 32 };

/* Asks for the cell that is a few visits ahead. */
static inline void rl_cell_store_look_ahead(const rl_cell_store *store, size_t visit, size_t offset,
                                            size_t size) {
    enum { AHEAD = 4, LINE = 64 };
    if (visit + AHEAD >= store->visits.order.count)
        return;
    const int i = store->visits.order.items[visit + AHEAD].cell;
    __builtin_prefetch(&store->cells.items[i].pose.position);
    __builtin_prefetch(&store->cells.items[i].pose.kind);
    for (size_t at = 0; at < size; at += LINE)
        __builtin_prefetch((const char *)&store->cells.items[i] + offset + at);
    for (size_t at = 0; at < sizeof(rl_ellipsoid); at += LINE)
        __builtin_prefetch((const char *)&store->bodies.items[i] + at);
}

#endif
