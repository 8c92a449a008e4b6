/* Filling a vessel with cells that overlap neither each other nor the wall. */
#ifndef RL_CELLS_PACKING_H
#define RL_CELLS_PACKING_H

#include "base/notes.h"
#include "cells/contacts.h"

typedef struct {
    int64_t count;
    uint64_t seed;
    rl_vec3 semi_axes;
    /* In an open vessel: the first cells, which are given and stay put, and how deep inside each
     * opening the centres of the others must be. */
    const rl_cell *held;
    int64_t held_count;
    const double *fences;
} rl_packing;

/* Replaces the crowd's cells. The result is the same to the bit on any number of ranks and threads.
 * Collective. */
rl_status rl_pack_cells(const rl_packing *packing, const rl_geometry *geometry, rl_wall_map *wall,
                        rl_crowd *crowd, rl_notes *notes);

#endif
