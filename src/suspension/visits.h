/* The order in which cells are visited: a sweep through the lattice. It depends on their positions
 * and ids alone, and with it the rounding of sums on a node. */
#ifndef RL_SUSPENSION_VISITS_H
#define RL_SUSPENSION_VISITS_H

#include "cells/cell.h"
#include "lattice/grid.h"

enum { RL_VISIT_TILE = 8 }; /* z never falls by more than this along the order */

typedef struct {
    uint64_t place;
    int cell;
} rl_visit;

typedef struct {
    RL_LIST(rl_visit) order, spare;
} rl_visits;

/* Makes the room that ordering so many cells needs. */
rl_status rl_visits_reserve(rl_visits *visits, size_t count);
void rl_visits_order(rl_visits *visits, const rl_grid *grid, const rl_cell *cells, size_t count);
void rl_visits_free(rl_visits *visits);

#endif
