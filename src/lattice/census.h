/* Counting the fluid and the work in each block of a partition. */
#ifndef RL_LATTICE_CENSUS_H
#define RL_LATTICE_CENSUS_H

#include "lattice/block_map.h"

/* The work besides the plasma's. All zero is none. */
typedef struct {
    double cell_cost;       /* in updates of a node, for each step */
    double clearance;       /* of the centres of packed cells from the wall */
    const rl_vec3 *centres; /* of placed cells, in metres, `stride` bytes apart; or null */
    size_t count, stride;
} rl_workload;

/* For a partition whose blocks are chosen. With no `workload`, only the fluid. Collective. */
rl_status rl_census_take(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                         const rl_workload *workload, rl_partition *partition);

#endif
