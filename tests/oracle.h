/* The plasma's step as the textbooks write it: scalar, in double precision, with whole populations
 * on two dense lattices, and with walls found from the geometry. It shares no code with the kernel.
 */
#ifndef RL_TESTS_ORACLE_H
#define RL_TESTS_ORACLE_H

#include "plasma/plasma.h"

typedef struct {
    double f[RL_Q], collided[RL_Q];
    rl_vec3 force;
    double tau;
    bool fluid;
} oracle_node;

typedef struct {
    const rl_geometry *geometry;
    rl_grid grid;
    rl_plasma_options options;
    oracle_node *nodes;
} oracle;

/* Null outside the grid. */
oracle_node *oracle_at(const oracle *o, int x, int y, int z);

void oracle_step(const oracle *o);
rl_vec3 oracle_velocity(const oracle_node *node, double *density);

#endif
