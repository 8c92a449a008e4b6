/* The D3Q19 velocity set. Direction 0 is rest; each odd direction is followed by its opposite, and
 * the first six lie along the axes. */
#ifndef RL_LATTICE_D3Q19_H
#define RL_LATTICE_D3Q19_H

#include "base/vec.h"

enum { RL_Q = 19, RL_FACES = 6 };

static const int rl_c[RL_Q][3] = {{0, 0, 0},  {1, 0, 0},   {-1, 0, 0},  {0, 1, 0},   {0, -1, 0},
                                  {0, 0, 1},  {0, 0, -1},  {1, 1, 0},   {-1, -1, 0}, {1, -1, 0},
                                  {-1, 1, 0}, {1, 0, 1},   {-1, 0, -1}, {1, 0, -1},  {-1, 0, 1},
                                  {0, 1, 1},  {0, -1, -1}, {0, 1, -1},  {0, -1, 1}};

static inline rl_vec3 rl_direction(int q) {
    return rl_vec(rl_c[q][0], rl_c[q][1], rl_c[q][2]);
}
static inline int rl_opposite(int q) {
    return q == 0 ? 0 : ((q - 1) ^ 1) + 1;
}
static inline double rl_weight(int q) {
    if (q == 0)
        return 1.0 / 3;
    return q <= RL_FACES ? 1.0 / 18 : 1.0 / 36;
}

#endif
