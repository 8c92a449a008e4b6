/* Dividing the grid into blocks, and sharing those among ranks. */
#ifndef RL_LATTICE_PARTITION_H
#define RL_LATTICE_PARTITION_H

#include "lattice/block_map.h"
#include "lattice/census.h"

/* Counts the fluid, and shares the work evenly among `parts`. Collective. */
rl_status rl_partition_create(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                              const rl_workload *workload, int parts, rl_partition *partition);
void rl_partition_free(rl_partition *partition);

#endif
