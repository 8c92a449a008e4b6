#include "lattice/runs.h"

rl_node rl_lattice_find(const rl_lattice *lattice, int x, int y, int z) {
    const rl_run *run, *end;
    for (rl_lattice_row(lattice, y, z, &run, &end); run < end; run++)
        if (x >= run->x && x < run->x + run->count)
            return rl_run_start(run) + x - run->x;
    return -1;
}

int rl_lattice_owner_at(const rl_lattice *lattice, rl_vec3 position) {
    int node[3];
    for (int k = 0; k < 3; k++)
        node[k] = (int)rl_clamp(position.at[k] + 0.5, 0, lattice->grid.size[k] - 1);
    return rl_partition_owner(&lattice->partition, node[0], node[1], node[2]);
}

int rl_lattice_chunk_of(const rl_lattice *lattice, rl_node node) {
    int low = 0, high = (int)lattice->chunks.count;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (rl_run_start(&lattice->runs.items[lattice->chunks.items[middle].first_run]) <= node)
            low = middle;
        else
            high = middle;
    }
    return low;
}
