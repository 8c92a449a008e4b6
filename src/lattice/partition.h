/* Which rank owns which block of the grid. Every rank holds this map, and only this. */
#ifndef RL_LATTICE_PARTITION_H
#define RL_LATTICE_PARTITION_H

#include "base/comm.h"
#include "lattice/grid.h"

enum { RL_NO_OWNER = -1 };

typedef struct {
    int block_size[3], blocks[3];
    int *fluid; /* nodes in each block */
    int *owner; /* an empty block beside the fluid has an owner too, for cells near the wall */
    int64_t fluid_nodes;
} rl_partition;

/* Counts the fluid and shares it out evenly. Collective. */
rl_status rl_partition_create(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                              rl_partition *partition);
void rl_partition_free(rl_partition *partition);

static inline size_t rl_partition_block_count(const rl_partition *p) {
    return (size_t)p->blocks[0] * (size_t)p->blocks[1] * (size_t)p->blocks[2];
}

static inline size_t rl_partition_block(const rl_partition *p, int i, int j, int k) {
    return ((size_t)k * (size_t)p->blocks[1] + (size_t)j) * (size_t)p->blocks[0] + (size_t)i;
}

/* The owner of a node inside the grid. */
static inline int rl_partition_owner(const rl_partition *p, int x, int y, int z) {
    return p->owner[rl_partition_block(p, x / p->block_size[0], y / p->block_size[1],
                                       z / p->block_size[2])];
}

/* The nodes low <= index < high of a block. */
void rl_partition_bounds(const rl_partition *p, const rl_grid *grid, size_t block, int low[3],
                         int high[3]);

/* Sets found[rank] for the owner of each block that has a node within `reach` of `region` along
 * every axis. The region is in lattice coordinates. */
void rl_partition_owners_near(const rl_partition *p, const rl_grid *grid, rl_box region,
                              double reach, bool *found);

#endif
