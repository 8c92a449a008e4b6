/* The links that the surface crosses between two fluid nodes: at a flap, between vessels that
 * nearly touch, and across any edge of the solid. */
#ifndef RL_LATTICE_THIN_WALLS_H
#define RL_LATTICE_THIN_WALLS_H

#include "lattice/runs.h"

/* Sets the lattice's `thin_walls`, once its nodes are stored. Collective. */
rl_status rl_thin_walls_find(rl_lattice *lattice, const rl_geometry *geometry);

/* Refuses an opening of which more than a few links end in other fluid, and so are wall.
 * Collective. */
rl_status rl_opening_check_clear(const rl_lattice *lattice, const rl_cap *cap, size_t index);

#endif
