/* The nodes around a point that are this rank's own, with their trilinear weights. */
#ifndef RL_LATTICE_CORNERS_H
#define RL_LATTICE_CORNERS_H

#include "lattice/runs.h"

typedef struct {
    int count;
    rl_node node[8];
    double weight[8];
} rl_corners;

rl_corners rl_own_corners(const rl_lattice *lattice, rl_vec3 position);

#endif
