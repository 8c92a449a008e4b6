#include "lattice/corners.h"

rl_corners rl_own_corners(const rl_lattice *lattice, rl_vec3 position) {
    rl_corners corners = {0};
    int index[2][3];
    double share[2][3];
    for (int k = 0; k < 3; k++) {
        const double below = floor(position.at[k]);
        for (int side = 0; side < 2; side++) {
            index[side][k] = rl_grid_wrap(&lattice->grid, k, (int)below + side);
            share[side][k] = 1 - fabs(position.at[k] - (below + side));
        }
    }
    for (int c = 0; c < 8; c++) {
        const int x = c & 1, y = c >> 1 & 1, z = c >> 2;
        const rl_node node = rl_lattice_find(lattice, index[x][0], index[y][1], index[z][2]);
        if (node < 0)
            continue;
        corners.node[corners.count] = node;
        corners.weight[corners.count++] = share[x][0] * share[y][1] * share[z][2];
    }
    return corners;
}
