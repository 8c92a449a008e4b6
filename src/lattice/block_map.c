#include "lattice/block_map.h"

static void block_coordinates(const rl_partition *p, size_t block, int at[3]) {
    for (int k = 0; k < 3; k++) {
        at[k] = (int)(block % (size_t)p->blocks[k]);
        block /= (size_t)p->blocks[k];
    }
}

ptrdiff_t rl_partition_fluid_beside(const rl_partition *p, const rl_grid *grid, size_t block,
                                    const int offset[3]) {
    int at[3];
    block_coordinates(p, block, at);
    for (int k = 0; k < 3; k++) {
        at[k] += offset[k];
        if (grid->periodic[k])
            at[k] = (at[k] + p->blocks[k]) % p->blocks[k];
        if (at[k] < 0 || at[k] >= p->blocks[k])
            return -1;
    }
    const size_t beside = rl_partition_block(p, at[0], at[1], at[2]);
    return p->fluid[beside] > 0 ? (ptrdiff_t)beside : -1;
}

void rl_partition_bounds(const rl_partition *p, const rl_grid *grid, size_t block, int low[3],
                         int high[3]) {
    block_coordinates(p, block, low);
    for (int k = 0; k < 3; k++) {
        low[k] *= p->block_size[k];
        high[k] = rl_imin(low[k] + p->block_size[k], grid->size[k]);
    }
}

/* The first node of the block after the one that holds `index`, which may lie in another period. */
static int next_block_start(const rl_partition *p, const rl_grid *grid, int axis, int index) {
    const int inside = rl_grid_wrap(grid, axis, index), size = p->block_size[axis];
    return index - inside + rl_imin((inside / size + 1) * size, grid->size[axis]);
}

void rl_partition_owners_near(const rl_partition *p, const rl_grid *grid, rl_box region,
                              double reach, bool *found) {
    int low[3], high[3];
    for (int k = 0; k < 3; k++) {
        low[k] = (int)ceil(region.low.at[k] - reach);
        high[k] = (int)floor(region.high.at[k] + reach);
        if (!grid->periodic[k]) {
            low[k] = rl_imax(low[k], 0);
            high[k] = rl_imin(high[k], grid->size[k] - 1);
        }
    }
    for (int z = low[2]; z <= high[2]; z = next_block_start(p, grid, 2, z))
        for (int y = low[1]; y <= high[1]; y = next_block_start(p, grid, 1, y))
            for (int x = low[0]; x <= high[0]; x = next_block_start(p, grid, 0, x)) {
                const int owner =
                    rl_partition_owner(p, rl_grid_wrap(grid, 0, x), rl_grid_wrap(grid, 1, y),
                                       rl_grid_wrap(grid, 2, z));
                if (owner != RL_NO_OWNER)
                    found[owner] = true;
            }
}
