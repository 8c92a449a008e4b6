/* Cutting a film's slab into cells. See film_set.h. */
#ifndef RL_BODIES_FILM_CELLS_H
#define RL_BODIES_FILM_CELLS_H

#include "bodies/immersed.h"

void rl_film_store_gap(const rl_films *films, rl_node node, const rl_slab *gap);
rl_slab rl_film_gap(const rl_films *films, rl_node node);

/* Stores a mouth at a covered node, if a neighbour's slab runs into it. */
void rl_film_find_mouth(const rl_bodies *bodies, const rl_run *run, int offset);

/* Completes a cell of which the place and the gap are set. On the shore it has no gap, and gets
 * only its faces. */
void rl_film_cut_cell(const rl_bodies *bodies, const rl_run *run, rl_film_cell *cell);

#endif
