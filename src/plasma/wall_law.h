/* A wall's friction on a node, where the boundary layer is modelled. Lattice units. */
#ifndef RL_PLASMA_WALL_LAW_H
#define RL_PLASMA_WALL_LAW_H

#include "base/vec.h"

/* A wall as one node meets it. */
typedef struct {
    rl_vec3 normal; /* towards the wall */
    double spin;    /* the size of the wall's own rotation about that */
    double swirl;   /* and of the fluid's, over its speed, where it goes round a body's axis */
} rl_wall_side;

/* The shear on the wall is the friction times the slip. */
typedef struct {
    rl_vec3 slip; /* the fluid's velocity along the wall, and relative to it */
    double friction;
} rl_wall_layer;

/* The friction over the speed to the power 3/4, by u+ = 8.3 y+^(1/7) (Werner and Wengle 1991) at a
 * height of one node. */
static inline double rl_turbulent_friction(double viscosity) {
    return 0.02464 * sqrt(sqrt(viscosity));
}

/* Rotation keeps a laminar layer thin. Its friction is the root of the viscosity times a rate, of
 * which these are the shares of the wall's rotation and the fluid's. They are exact for a disc in
 * fluid at rest (von Karman 1921) and for the reverse (Boedewadt 1940), and their sum is within 2 %
 * of that for equal rates (Ekman 1905). */
static const double RL_SHARE_OF_SPIN = 0.616 * 0.616, RL_SHARE_OF_SWIRL = 0.773 * 0.773;

/* Of the layer of nodes that have links into a wall. */
static inline double rl_wall_layer_height(rl_vec3 normal) {
    const rl_vec3 size = rl_vec(fabs(normal.x), fabs(normal.y), fabs(normal.z));
    return size.x + size.y + size.z - rl_smallest(size);
}

/* The friction is the greatest of three: that of a viscous layer one node thick, of a turbulent
 * one, and of a rotating one. */
static inline rl_wall_layer rl_wall_layer_of(const rl_wall_side *side, double viscosity,
                                             rl_vec3 of_fluid, rl_vec3 of_wall) {
    const rl_vec3 passing = rl_sub(of_fluid, of_wall),
                  slip = rl_add_scaled(passing, -rl_dot(passing, side->normal), side->normal);
    const double speed = rl_norm(slip),
                 turbulent = rl_turbulent_friction(viscosity) * sqrt(speed * sqrt(speed)),
                 rate = RL_SHARE_OF_SPIN * side->spin +
                        RL_SHARE_OF_SWIRL * side->swirl * rl_norm(of_fluid);
    return (rl_wall_layer){slip, rl_max(rl_max(viscosity, turbulent), sqrt(viscosity * rate))};
}

#endif
