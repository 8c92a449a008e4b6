/* One elastic cell in a flow that is given, so that its own laws are all that acts. */
#include "cells/affine.h"
#include "cells/spheroids.h"
#include "support.h"

static const rl_coupling COUPLING = {
    .viscosity = 1.0 / 6, .translational_friction = 100, .rotational_friction = 100, .interval = 4};

/* About those of a red cell's kernel: the sum of its weights, and of each times a coordinate
 * squared. */
static const double WEIGHT = 44, SPREAD = 70;

static rl_cell cell_of(rl_vec3 semi_axes, rl_random *random) {
    return (rl_cell){.pose = {.orientation = random_rotation(random), .semi_axes = semi_axes},
                     .deformation = rl_deformation_at_rest(semi_axes)};
}

/* Of a solid ellipsoid whose velocity is linear. */
static rl_vec3 angular_momentum(const rl_cell *cell) {
    const rl_ellipsoid body = rl_ellipsoid_of(&cell->pose);
    rl_vec3 sum = {{0}};
    for (int k = 0; k < 3; k++) {
        const rl_vec3 tip = rl_scale(body.semi_axes.at[k], body.axes.row[k]);
        sum = rl_add(sum, rl_cross(tip, rl_apply(&cell->deformation.rate, tip)));
    }
    return rl_scale(rl_ellipsoid_volume(body.semi_axes) / 5, sum);
}

/* By the midpoint rule over an octant, and so not by Thomsen's formula. */
static double area_of(rl_vec3 a) {
    enum { PARTS = 60 };
    double sum = 0;
    for (int i = 0; i < PARTS; i++)
        for (int j = 0; j < PARTS; j++) {
            const double z = (i + 0.5) / PARTS, angle = M_PI / 2 * (j + 0.5) / PARTS,
                         ring = sqrt(1 - z * z);
            sum += rl_norm(rl_vec(ring * cos(angle) / a.x, ring * sin(angle) / a.y, z / a.z));
        }
    return 4 * M_PI * a.x * a.y * a.z * sum / (PARTS * PARTS);
}

static void move(const rl_kind *kind, const rl_mat3 *gradient, const rl_wrench *applied,
                 const rl_mat3 *squeeze, rl_cell *cell) {
    rl_affine_drift(cell, COUPLING.interval);
    const rl_local_flow flow = {
        .gradient = *gradient,
        .per_weight = 1 / WEIGHT,
        .inverse_spread = {
            {rl_vec(1 / SPREAD, 0, 0), rl_vec(0, 1 / SPREAD, 0), rl_vec(0, 0, 1 / SPREAD)}}};
    const rl_ellipsoid body = rl_ellipsoid_of(&cell->pose);
    rl_affine_kick(&COUPLING, kind, &flow, &body, applied, squeeze, cell);
}

static rl_mat3 random_tensor(double size, rl_random *random) {
    rl_mat3 m;
    for (int k = 0; k < 3; k++)
        m.row[k] = rl_scale(size, random_vector(random));
    return m;
}

/* The moduli run from far softer than the flow to far stiffer than a step could follow. */
TEST(momentum_and_volume_are_kept_and_the_area_is_bounded) {
    const rl_vec3 rest = rl_vec(3.75, 1.6, 3.75);
    const double longest = rl_prolate_of(rest, 1.035).z;
    rl_random random = rl_random_stream(7, 0);
    double imbalance = 0, swelling = 0, stretch = 0;
    for (int decade = -8; decade <= 4; decade++) {
        const rl_kind kind = {.shear_modulus = pow(10, decade),
                              .membrane_viscosity = decade % 2 ? 0.2 : 0,
                              .area_slack = log(1.03)};
        rl_cell cell = cell_of(rest, &random);
        for (int turn = 0; turn < 10; turn++) {
            const rl_mat3 gradient = random_tensor(2e-3, &random),
                          squeeze = random_tensor(0.1, &random);
            const rl_wrench applied = {random_vector(&random), random_vector(&random)};
            for (int n = 0; n < 200; n++) {
                const rl_vec3 spin = angular_momentum(&cell), velocity = cell.velocity;
                move(&kind, &gradient, &applied, &squeeze, &cell);
                const double volume = rl_ellipsoid_volume(cell.pose.semi_axes),
                             time = COUPLING.interval;
                const rl_vec3 torque = rl_add_scaled(applied.torque, -SPREAD,
                                                     rl_curl(&cell.reaction.slope)),
                              force = rl_add_scaled(applied.force, -WEIGHT, cell.reaction.uniform);
                imbalance = rl_max(
                    imbalance,
                    rl_norm(rl_add_scaled(rl_sub(angular_momentum(&cell), spin), -time, torque)) /
                            time +
                        rl_norm(rl_add_scaled(rl_scale(volume, rl_sub(cell.velocity, velocity)),
                                              -time, force)) /
                            time);
                swelling = rl_max(swelling, fabs(volume / rl_ellipsoid_volume(rest) - 1));
                CHECK(cell.pose.semi_axes.z < longest);
            }
            stretch = rl_max(stretch, fabs(area_of(cell.pose.semi_axes) / area_of(rest) - 1));
        }
    }
    MEASURED("elastic cell: imbalance of force and torque", imbalance, 0, 1e-11);
    MEASURED("elastic cell: change of volume", swelling, 0, 1e-12);
    MEASURED("elastic cell: change of area", stretch, 0.03, 0.01);
}

/* In the absence of flow, a squeeze P along the thickness gives ln(a / rest) = -P / (3 A G). */
TEST(a_squeeze_is_borne_by_the_shear_modulus) {
    rl_random random = rl_random_stream(8, 0);
    const rl_kind kind = {.shear_modulus = 0.5, .area_slack = 0.2};
    const rl_vec3 rest = rl_vec(1.6, 3.75, 3.75);
    rl_cell cell = cell_of(rest, &random);
    for (int n = 0; n < 20000; n++) {
        rl_mat3 squeeze = {0};
        const rl_vec3 axis = rl_body_axes(cell.pose.orientation).row[0];
        rl_add_outer(&squeeze, rl_scale(-10, axis), axis);
        move(&kind, &(rl_mat3){0}, &(rl_wrench){0}, &squeeze, &cell);
    }
    NEAR(log(cell.pose.semi_axes.x / rest.x) * 3 * area_of(rest) * kind.shear_modulus, -10, 0.1);
}

TEST(the_extreme_spheroids_have_the_area_and_the_volume) {
    const rl_vec3 a = rl_vec(2, 5, 3), shapes[] = {rl_prolate_of(a, 1.1), rl_oblate_of(a, 1.1)};
    for (size_t n = 0; n < RL_COUNT(shapes); n++) {
        NEAR(area_of(shapes[n]) / area_of(a), 1.1, 0.012);
        NEAR(rl_ellipsoid_volume(shapes[n]) / rl_ellipsoid_volume(a), 1, 1e-12);
    }
    CHECK(shapes[0].z > 5 && shapes[1].x < 2);
}

TESTS(T(momentum_and_volume_are_kept_and_the_area_is_bounded),
      T(a_squeeze_is_borne_by_the_shear_modulus),
      T(the_extreme_spheroids_have_the_area_and_the_volume))
