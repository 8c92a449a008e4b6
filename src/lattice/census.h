/* Counting the fluid and the work in each block of a partition. */
#ifndef RL_LATTICE_CENSUS_H
#define RL_LATTICE_CENSUS_H

#include "lattice/partition.h"

/* For a partition whose blocks are chosen. With no `workload`, only the fluid. Collective. */
rl_status rl_census_take(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                         const rl_workload *workload, rl_partition *partition);

#endif
