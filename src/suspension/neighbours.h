/* Lists of the cells near each cell, found through bins. */
#ifndef RL_SUSPENSION_NEIGHBOURS_H
#define RL_SUSPENSION_NEIGHBOURS_H

#include "cells/cell.h"
#include "lattice/grid.h"

/* The partners of cell i are the first counts[i] of the `room` entries from i * room, by id. */
typedef struct {
    RL_LIST(int) partners, counts;
    size_t room;
} rl_neighbours;

/* Lists, for each of the first `own` cells, all the others whose nearest image is within `range`.
 */
rl_status rl_neighbours_build(rl_neighbours *neighbours, const rl_grid *grid, const rl_cell *cells,
                              size_t own, size_t count, double range);
void rl_neighbours_free(rl_neighbours *neighbours);

#endif
