/* Which rank owns which block of the grid. Every rank holds this map, and only this. */
#ifndef RL_LATTICE_BLOCK_MAP_H
#define RL_LATTICE_BLOCK_MAP_H

#include "base/comm.h"
#include "lattice/grid.h"

enum { RL_NO_OWNER = -1 };

typedef struct {
    int block_size[3], blocks[3];
    int *fluid;  /* nodes in each block */
    float *work; /* of each block in a step, in updates of a node; null for one rank */
    int *wall;   /* faces of its nodes that have no fluid beyond them; likewise */
    int *owner;  /* an empty block beside the fluid has an owner too, for cells near the wall */
    int64_t fluid_nodes;
} rl_partition;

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

/* The block at an offset, if it exists and holds fluid; else -1. */
ptrdiff_t rl_partition_fluid_beside(const rl_partition *p, const rl_grid *grid, size_t block,
                                    const int offset[3]);

/* The nodes low <= index < high of a block. */
void rl_partition_bounds(const rl_partition *p, const rl_grid *grid, size_t block, int low[3],
                         int high[3]);

/* Sets found[rank] for the owner of each block that has a node within `reach` of `region` along
 * every axis. The region is in lattice coordinates. */
void rl_partition_owners_near(const rl_partition *p, const rl_grid *grid, rl_box region,
                              double reach, bool *found);

/* About how many nodes of a block face one beside it along an axis. */
static inline double rl_partition_contact(const rl_partition *p, size_t block, size_t beside,
                                          int axis) {
    return (double)rl_imin(p->fluid[block], p->fluid[beside]) / p->block_size[axis];
}

#endif
