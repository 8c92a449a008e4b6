#include "lattice/corners.h"

rl_corners rl_own_corners(const rl_lattice *lattice, rl_vec3 position) {
    rl_corners corners = {0};
    for (int c = 0; c < 8; c++) {
        int index[3];
        double weight = 1;
        for (int k = 0; k < 3; k++) {
            const double at = floor(position.at[k]) + (c >> k & 1);
            index[k] = rl_grid_wrap(&lattice->grid, k, (int)at);
            weight *= 1 - fabs(position.at[k] - at);
        }
        const rl_node node = rl_lattice_find(lattice, index[0], index[1], index[2]);
        if (node < 0)
            continue;
        corners.node[corners.count] = node;
        corners.weight[corners.count++] = weight;
    }
    return corners;
}
