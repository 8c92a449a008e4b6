/* The images of the feeders' cells that are in the entrances, which the newcomers there follow. */
#ifndef RL_SUSPENSION_GUIDES_H
#define RL_SUSPENSION_GUIDES_H

#include "base/comm.h"
#include "cells/cell.h"

typedef struct {
    RL_LIST(rl_cell) own; /* those that this rank has found */
    RL_LIST(rl_cell) all; /* in order of `guide` */
    size_t room;          /* that every rank is known to have in `all` */
    int *counts, *offsets;
} rl_guides;

/* For at most so many ranks. They must be freed in any case. */
rl_status rl_guides_create(int ranks, rl_guides *guides);
void rl_guides_free(rl_guides *guides);

/* Gives each rank the own guides of all, or else the first failure among their `found`. The ranks
 * must all have taken part in every earlier call. Collective. */
rl_status rl_guides_share(rl_guides *guides, const rl_comm *comm, rl_status found);

/* The one that a cell follows, or null if that has left the entrance. */
const rl_cell *rl_guides_find(const rl_guides *guides, const rl_cell *follower);

#endif
