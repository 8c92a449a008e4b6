/* A wall's friction on a node, where the boundary layer is modelled. Lattice units. */
#ifndef RL_PLASMA_WALL_LAW_H
#define RL_PLASMA_WALL_LAW_H

#include "lattice/runs.h"

/* A wall as one node meets it. */
typedef struct {
    float normal[3]; /* towards the wall */
    float across[3]; /* in a crease, the other direction in which nothing may slip; else zero */
    float height;    /* of the layer of nodes that have links into it */
    float laminar;   /* the least friction */
    float turbulent; /* the friction over the speed to the power 3/4 */
} rl_wall_side;

/* The shear on the wall is the friction times the slip. */
typedef struct {
    rl_vec3 slip; /* the fluid's velocity along the wall, and relative to it */
    double friction;
} rl_wall_layer;

static inline rl_vec3 rl_wall_normal(const rl_wall_side *side) {
    return rl_vec(side->normal[0], side->normal[1], side->normal[2]);
}

/* For a node that has this velocity relative to the wall. */
static inline rl_wall_layer rl_wall_layer_of(const rl_wall_side *side, rl_vec3 velocity) {
    const rl_vec3 normal = rl_wall_normal(side),
                  across = rl_vec(side->across[0], side->across[1], side->across[2]);
    const rl_vec3 slip = rl_add_scaled(rl_add_scaled(velocity, -rl_dot(velocity, normal), normal),
                                       -rl_dot(velocity, across), across);
    const float speed = sqrtf((float)rl_dot(slip, slip));
    return (rl_wall_layer){slip,
                           rl_max(side->laminar, side->turbulent * sqrtf(speed * sqrtf(speed)))};
}

/* A node with links into the vessel's wall. */
typedef struct {
    rl_node node;
    int run, first_link;
    uint32_t links; /* a bit for each direction */
    rl_wall_side side;
} rl_layer_node;

typedef struct {
    RL_LIST(rl_layer_node) nodes; /* in the order of storage */
    RL_LIST(int) links;           /* their places in the walls' fields, by rising direction */
    int *first_node;              /* of each run, and one past the last */
    double *leaks;                /* of each chunk */
} rl_wall_layers;

#endif
