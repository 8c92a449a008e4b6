/* Giving the runs, and the layer of nodes around them, their places in memory. */
#ifndef RL_LATTICE_STORAGE_H
#define RL_LATTICE_STORAGE_H

#include "lattice/runs.h"

/* From the runs' coordinates, fills in their `beside` and the lattice's `kind`, `stored_nodes` and
 * `stride`. */
rl_status rl_storage_lay_out(rl_lattice *lattice, const rl_geometry *geometry);

#endif
