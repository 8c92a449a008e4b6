/* Shear stress on the bodies. The stress at two depths along a point's normal is carried to the
 * surface on a straight line. */
#ifndef RL_ANALYSIS_BODY_SHEAR_H
#define RL_ANALYSIS_BODY_SHEAR_H

#include "analysis/wall_shear.h"
#include "bodies/bodies.h"

/* Every rank has all of it. Shears are in the body's frame of the start, in lattice units. */
typedef struct {
    rl_wall_mesh mesh;
    rl_wall_sum *sums;
    rl_wall_samples samples;
} rl_body_shear;

/* It must be freed in any case. */
rl_status rl_body_shear_create(const rl_bodies *bodies, int body, rl_body_shear *shear);
void rl_body_shear_free(rl_body_shear *shear);
void rl_body_shear_restart(rl_body_shear *shear);

/* Adds the present shear to the time averages. Collective. */
rl_status rl_body_shear_sample(const rl_bodies *bodies, int body, rl_body_shear *shear);

/* As rl_wall_values, with the vectors as the body stands now. Collective. */
rl_status rl_body_shear_values(const rl_bodies *bodies, int body, const rl_body_shear *shear,
                               double unit, rl_wall_value **values);

/* A copy of the points as the body stands now, which the caller frees. */
rl_status rl_body_points(const rl_bodies *bodies, int body, const rl_body_shear *shear,
                         rl_wall_point **points);

#endif
