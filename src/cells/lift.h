/* The drift of a deformable cell away from a wall, which a rigid ellipsoid does not show. */
#ifndef RL_CELLS_LIFT_H
#define RL_CELLS_LIFT_H

#include "base/vec.h"

/* Lengths are in radii of the sphere with the cell's volume. */
typedef struct {
    double near_reach; /* the distance at which the near part equals Olla's law */
    double near_screening, far_screening; /* the crowding at which each part falls to 1/e */
    double hindrance; /* the power of the share of free space, by which the whole slows */
    double range;     /* of the far part */
} rl_lift_law;

/* The speed over the shear rate, C a b c / y^2 (Olla 1997) times a factor: neighbours screen a cell
 * from a far wall, and a near one flattens it. The far part falls to nothing at `range`, and the
 * whole is at most the distance y. */
static inline double rl_lift_length(const rl_lift_law *law, double lift, rl_vec3 semi_axes,
                                    double crowding, double distance, double range) {
    const double bulk = semi_axes.x * semi_axes.y * semi_axes.z,
                 y = rl_max(distance, rl_smallest(semi_axes));
    const double near = rl_square(rl_cube(law->near_reach / y) * bulk) *
                        exp(-crowding / law->near_screening),
                 far = rl_max(1 - rl_square(y / range), 0) *
                       exp(-rl_square(crowding / law->far_screening));
    if (law->hindrance > 0)
        lift *= pow(rl_max(1 - crowding, 0), law->hindrance);
    return distance < range ? rl_min(lift * bulk / (y * y) * (near + far), y) : 0;
}

/* The shear rate is the vorticity along the wall, which the cell's own viscosity hardly changes.
 * `away` is the gradient of the distance, which fades where two walls are equally near. */
static inline rl_vec3 rl_lift_velocity(double length, const rl_mat3 *gradient, rl_vec3 away) {
    return rl_scale(length * rl_norm(rl_cross(rl_curl(gradient), away)), away);
}

#endif
