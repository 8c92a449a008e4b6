/* The links that the wall cuts, and where. */
#ifndef RL_LATTICE_WALL_LINKS_H
#define RL_LATTICE_WALL_LINKS_H

#include "lattice/runs.h"

/* Fills in the lattice's `strips` and `wall_fraction`. */
rl_status rl_wall_links_find(rl_lattice *lattice, const rl_geometry *geometry);

#endif
