#include "support.h"

static const rl_gay_berne POTENTIAL = {.energy = 0.7, .core = 0.8};

/* Equations 24 to 28 as printed, with H inverted by Cramer's rule, for rho above the core. */
static double paper_energy(const rl_pose *a, const rl_pose *b) {
    const rl_vec3 r = rl_sub(a->position, b->position), n = rl_unit(r);
    rl_vec3 h[3];
    for (int k = 0; k < 3; k++)
        h[k] = rl_add(rl_ellipsoid_of(a).shape.row[k], rl_ellipsoid_of(b).shape.row[k]);
    const rl_vec3 solved = rl_vec(rl_dot(n, rl_cross(h[1], h[2])), rl_dot(h[0], rl_cross(n, h[2])),
                                  rl_dot(h[0], rl_cross(h[1], n)));
    const double phi = rl_dot(n, solved) / rl_dot(h[0], rl_cross(h[1], h[2])) / 2;
    const double smallest =
        sqrt(2 * (rl_square(rl_smallest(a->semi_axes)) + rl_square(rl_smallest(b->semi_axes))));
    const double rho = (rl_norm(r) - 1 / sqrt(phi) + smallest) / smallest;
    return pow(rho, 6) > 2 ? 0 : POTENTIAL.energy * (4 * (pow(rho, -12) - pow(rho, -6)) + 1);
}

static bool contact_of(const rl_pose *a, const rl_pose *b, rl_contact *contact) {
    const rl_ellipsoid first = rl_ellipsoid_of(a), second = rl_ellipsoid_of(b);
    return rl_contact_pair(&first, &second, rl_sub(a->position, b->position), 0, contact);
}

static rl_contact floor_contact(const rl_pose *a) {
    const rl_ellipsoid body = rl_ellipsoid_of(a);
    const rl_vec3 lever = rl_ellipsoid_extreme(&body, rl_vec(0, -1, 0));
    return rl_contact_wall(&body, lever, a->position.y + lever.y, rl_vec(0, 1, 0));
}

static double floor_energy(const rl_pose *a, const rl_pose *unused) {
    (void)unused;
    const rl_contact contact = floor_contact(a);
    return rl_gay_berne_energy(&POTENTIAL, &contact);
}

/* The largest gap between the wrench and central differences of the energy, over the force. */
static double gap_to_differences(double (*energy)(const rl_pose *, const rl_pose *),
                                 const rl_pose *a, const rl_pose *b, const rl_contact *contact) {
    const double h = 1e-6, push = rl_gay_berne_push(&POTENTIAL, contact);
    double gap = 0;
    for (int k = 0; k < 6; k++) {
        rl_pose moved[2] = {*a, *a};
        for (int side = 0; side < 2; side++) {
            rl_vec3 step = {{0}};
            step.at[k % 3] = side ? h : -h;
            if (k < 3)
                moved[side].position = rl_add(a->position, step);
            else
                rl_pose_turn(&moved[side], step);
        }
        const double analytic =
            push * (k < 3 ? contact->gradient.force : contact->gradient.torque).at[k % 3];
        gap = rl_max(gap, fabs((energy(&moved[0], b) - energy(&moved[1], b)) / (2 * h) - analytic) /
                              push);
    }
    return gap;
}

static rl_pose random_pose(rl_random *random) {
    rl_pose pose = {.position = rl_scale(5, random_vector(random))};
    pose.orientation = random_rotation(random);
    pose.semi_axes = rl_add_scaled(rl_vec(2, 3, 4), 0.9, random_vector(random));
    return pose;
}

TEST(pair_wrenches_are_the_gradient_of_the_potential) {
    rl_random random = rl_random_stream(2, 0);
    double worst = 0;
    for (int tried = 0; tried < 500;) {
        const rl_pose a = random_pose(&random), b = random_pose(&random);
        rl_contact on_a, on_b;
        if (!contact_of(&a, &b, &on_a)) {
            CHECK(paper_energy(&a, &b) == 0);
            continue;
        }
        if (fabs(on_a.gap / on_a.scale + 0.04) > 0.15)
            continue;
        tried++;
        NEAR(rl_gay_berne_energy(&POTENTIAL, &on_a), paper_energy(&a, &b), 1e-10);
        worst = rl_max(worst, gap_to_differences(paper_energy, &a, &b, &on_a));
        CHECK(contact_of(&b, &a, &on_b));
        CHECK(rl_norm(rl_add(on_a.gradient.force, on_b.gradient.force)) == 0);
        const rl_vec3 orbital = rl_cross(rl_sub(a.position, b.position), on_a.gradient.force);
        NEAR(rl_norm(rl_add(orbital, rl_add(on_a.gradient.torque, on_b.gradient.torque))), 0,
             1e-13);
    }
    MEASURED("pair force and torque against differences", worst, 0, 1e-6);
}

TEST(wall_wrenches_are_too_even_within_the_cap) {
    rl_random random = rl_random_stream(3, 0);
    double worst = 0;
    for (int tried = 0; tried < 200; tried++) {
        rl_pose a = random_pose(&random);
        a.position.y +=
            uniform(&random, -0.5, 0.1) * rl_smallest(a.semi_axes) - floor_contact(&a).gap;
        const rl_contact contact = floor_contact(&a);
        worst = rl_max(worst, gap_to_differences(floor_energy, &a, NULL, &contact));
    }
    MEASURED("wall force and torque against differences", worst, 0, 1e-6);
}

TEST(equal_cells_touch_face_to_face_and_rim_to_rim) {
    const rl_pose a = {.orientation = {1, 0, 0, 0}, .semi_axes = rl_vec(2, 4, 4)};
    const rl_vec3 touching[] = {rl_vec(4, 0, 0), rl_vec(0, 8, 0)};
    for (size_t n = 0; n < RL_COUNT(touching); n++) {
        rl_pose b = a;
        b.position = touching[n];
        rl_contact contact;
        CHECK(contact_of(&a, &b, &contact));
        NEAR(contact.gap, 0, 1e-14);
    }
}

static double kinetic_energy(const rl_cell *cell, rl_vec3 *momentum) {
    const rl_vec3 inertia = rl_ellipsoid_inertia(cell->pose.semi_axes);
    const rl_vec3 in_body =
        rl_vec(inertia.x * cell->spin.x, inertia.y * cell->spin.y, inertia.z * cell->spin.z);
    const rl_mat3 axes = rl_body_axes(cell->pose.orientation);
    *momentum = rl_apply_transposed(&axes, in_body);
    return rl_dot(in_body, cell->spin) / 2;
}

TEST(a_free_body_keeps_its_angular_momentum_and_does_not_drift_in_energy) {
    rl_cell cell = {.pose = {.orientation = {1, 0, 0, 0}, .semi_axes = rl_vec(2, 3, 4.5)},
                    .spin = rl_vec(0.02, 0.1, 0.01)};
    rl_vec3 before, after;
    const double energy = kinetic_energy(&cell, &before);
    double lowest_spin = 1;
    for (int step = 0; step < 100000; step++) {
        rl_cell_drift(&cell, 1);
        NEAR(kinetic_energy(&cell, &after), energy, 1e-3 * energy);
        lowest_spin = rl_min(lowest_spin, cell.spin.y);
    }
    NEAR(rl_norm(rl_sub(after, before)) / rl_norm(before), 0, 1e-10);
    CHECK(lowest_spin < -0.09); /* a spin about the middle axis flips over */
}

TESTS(T(pair_wrenches_are_the_gradient_of_the_potential),
      T(wall_wrenches_are_too_even_within_the_cap),
      T(equal_cells_touch_face_to_face_and_rim_to_rim),
      T(a_free_body_keeps_its_angular_momentum_and_does_not_drift_in_energy))
