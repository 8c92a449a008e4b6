/* The cells of one rank: its own, copies of the nearby cells of other ranks, and who is near whom.
 *
 * When the lists are rebuilt never changes a result. Sums over neighbours go by id and sums over
 * ranks go by rank, and a partner that is listed but out of range adds nothing. */
#ifndef RL_SUSPENSION_CELL_STORE_H
#define RL_SUSPENSION_CELL_STORE_H

#include "cells/gay_berne.h"
#include "lattice/peers.h"
#include "suspension/neighbours.h"
#include "suspension/visits.h"

typedef struct {
    const rl_lattice *lattice;
    double cutoff;       /* of contacts, between centres */
    double kernel_reach; /* from a centre */

    RL_LIST(rl_cell)
    cells; /* this rank's own first, and then ghosts, of which only `pose` and `reaction` hold */
    size_t own;
    RL_LIST(rl_ellipsoid) bodies; /* for each of those */
    RL_LIST(rl_hull) hulls;       /* likewise */
    rl_neighbours neighbours;     /* of each own cell */

    rl_visits visits;
    int64_t rebuilds;

    rl_peers peers;
    bool *near;         /* a flag for each rank; those of the peers are clear between uses */
    RL_LIST(int) shown; /* the own cells that are ghosts elsewhere, grouped by peer */
    int *shown_to;      /* how many each peer is shown */
    int *ghosts_from;   /* and how many it shows this rank */
    RL_LIST(char) outbox, inbox;
    RL_LIST(rl_vec3) listed_at; /* where each own cell was when the lists were built */
    bool listed;                /* to be cleared, on all ranks, when cells come or go */
} rl_cell_store;

/* An empty store. */
rl_status rl_cell_store_create(const rl_lattice *lattice, double cutoff, double kernel_reach,
                               rl_cell_store *store);
void rl_cell_store_free(rl_cell_store *store);

/* Replaces the cells by those given, on whichever ranks. Collective. */
rl_status rl_cell_store_fill(rl_cell_store *store, const rl_cell *cells, size_t count);

/* After own cells have moved: brings them into the period, hands them to their new owners when
 * that is due, and updates ghosts, bodies and neighbours. Collective. */
rl_status rl_cell_store_update(rl_cell_store *store);

/* Copies one member of the own cells to their ghosts. Collective among peers. */
rl_status rl_cell_store_show(rl_cell_store *store, size_t offset, size_t size);

/* Sends one item for each ghost to its owner. Item i of the inbox is then about cell shown[i].
 * Collective among peers. */
rl_status rl_cell_store_report(rl_cell_store *store, const void *about_ghosts, size_t size);

/* Gives each rank a consecutive part of all the cells, in order of id. Collective. */
rl_status rl_cell_store_by_id(const rl_cell_store *store, rl_delivery *cells);

#endif
