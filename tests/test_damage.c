#include "support.h"

#include "analysis/statistics.h"
#include "damage/transport.h"

static rl_point *held_in(const double gradient[9], double time, const char *law) {
    rl_point *point;
    OK(rl_point_create("tank_treading", law, 3.5e-3, &point));
    OK(rl_point_advance(point, gradient, time));
    return point;
}

/* The values are SciPy's solution of eq. 10, which HemTracer 0.5.0 agrees with. */
TEST(a_point_follows_the_reference_in_a_general_flow) {
    static const double gradient[9] = {3000, 8000, -2000, 1000, -1000, 4000, 2500, -1500, -2000};
    static const double rows[][4] = {{0.01, 1.0509722, 0.96515538, 503.61494},
                                     {0.2, 1.957317, 0.63715555, 6987.0508},
                                     {2, 5.3407562, 0.39039354, 20263.035}};
    for (size_t n = 0; n < RL_COUNT(rows); n++) {
        rl_point *point = held_in(gradient, rows[n][0], "zhang");
        double lambda[3];
        rl_point_shape(point, lambda);
        NEAR(lambda[0], rows[n][1], 1e-3 * rows[n][1]);
        NEAR(lambda[2], rows[n][2], 1e-3 * rows[n][2]);
        NEAR(rl_point_effective_shear(point), rows[n][3], 1e-3 * rows[n][3]);
        rl_point_destroy(point);
    }
}

TEST(steady_shear_in_any_frame_gives_its_own_rate) {
    rl_random random = rl_random_stream(11, 0);
    for (int trial = 0; trial < 6; trial++) {
        const rl_mat3 axes = rl_body_axes(random_rotation(&random));
        const double rate = pow(10, uniform(&random, 1, 4.7));
        double gradient[9];
        for (int k = 0; k < 9; k++)
            gradient[k] = rate * axes.row[0].at[k / 3] * axes.row[1].at[k % 3] +
                          (k % 4 == 0 ? 77 : 0); /* with a trace to ignore */
        rl_point *point = held_in(gradient, 4, "zhang");
        NEAR(rl_point_effective_shear(point), rate, 1e-3 * rate);
        rl_point_destroy(point);
    }
}

TEST(each_law_gives_its_check_value) {
    static const double at_140_pascal[RL_LAW_COUNT] = {3.21696,   0.0198575, 0.146216,
                                                       0.0766695, 0.125654,  0.106554};
    for (int law = 0; law < RL_LAW_COUNT; law++) {
        rl_point *point = held_in((double[9]){0, 40000}, 0.5, rl_law_names[law]);
        double stress_based, strain_based;
        rl_point_hemolysis(point, &stress_based, &strain_based);
        NEAR(stress_based, at_140_pascal[law], 1e-4 * at_140_pascal[law]);
        CHECK(strain_based > 0.3 * stress_based && strain_based < 0.8 * stress_based);
        rl_point_destroy(point);
    }
}

TEST(rest_and_rotation_leave_a_sphere_and_strong_extension_is_capped) {
    static const double flows[][9] = {{0}, {0, -100, 0, 100}, {2e4, 0, 0, 0, -1e4, 0, 0, 0, -1e4}};
    for (size_t n = 0; n < RL_COUNT(flows); n++) {
        rl_point *point = held_in(flows[n], 1.5, "zhang");
        double lambda[3];
        rl_point_shape(point, lambda);
        NEAR(lambda[0], n < 2 ? 1 : RL_LARGEST_STRETCH, 1e-6);
        rl_point_destroy(point);
    }
}

TEST(the_field_in_a_couette_cell_settles_at_the_steady_shape) {
    rl_simulation *s = simulate("geometry: {shape: couette, gap: 98 um, length: 20 um, width: 10 "
                                "um}\nlattice: {spacing: 10 um}\n"
                                "flow: {shear_rate: 40000 1/s}\ndamage: on\nrun: {until: steady}");
    run_to_end(s);
    const rl_scene scene = rl_simulation_scene(s);
    const rl_statistics shape = rl_field_statistics(&scene, rl_scene_find(&scene, "morphology"));
    MEASURED("lambda1", shape.mean[0], 10.5234, 0.105);
    MEASURED("lambda2", shape.mean[1], 0.43146, 0.0043);
    MEASURED("lambda3", shape.mean[2], 0.22024, 0.0022);
    MEASURED("effective shear, mean", figure(s, "damage.effective_shear_mean"), 40000, 400);
    MEASURED("effective shear, peak", figure(s, "damage.effective_shear_max"), 40000, 400);
    rl_simulation_destroy(s);
}

/* In Poiseuille flow the shear rate is linear in the radius, and its mean is 2/3 of the wall's. */
TEST(the_gradient_holds_up_to_a_curved_wall) {
    rl_simulation *s = simulate("geometry: {shape: tube, diameter: 30 um, length: 2 um}\nlattice: "
                                "{spacing: 1 um}\nflow: {wall_shear_rate: 30/s}\ndamage: on");
    run_to_end(s);
    NEAR(figure(s, "damage.effective_shear_mean"), 20, 0.3);
    NEAR(figure(s, "damage.effective_shear_max"), 30, 0.9);
    rl_simulation_destroy(s);
}

TEST(transport_carries_a_wave_at_the_speed_of_the_flow_within_its_bounds) {
    enum { SIZE = 32 };
    rl_simulation *s = simulate("geometry: {shape: box, length: %d um}\nlattice: {spacing: 1 "
                                "um}\ndamage: on\nrun: {steps: 1}",
                                SIZE);
    const rl_vec3 velocity = rl_vec(0.05, -0.02, 0.03);
    rl_damage *d = s->damage;
    double in_phase = 0, out_of_phase = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t n = 0; n < (size_t)SIZE * SIZE * SIZE; n++) {
            const rl_run *run = &s->lattice->runs.items[n / SIZE];
            const rl_node node = rl_run_start(run) + (int)(n % SIZE);
            const double phase =
                2 * M_PI / SIZE * ((int)(n % SIZE) - run->y + run->z - pass * 80 * 0.1);
            const double value = rl_field_get(&d->state, 0, node);
            CHECK(fabs(value) <= 1);
            in_phase += value * sin(phase);
            out_of_phase += value * cos(phase);
            rl_field_put(&d->state, (size_t)node, sin(phase));
            for (int k = 0; k < 3; k++)
                rl_field_put(&d->ambient, rl_field_slot(&d->ambient, k, node), velocity.at[k]);
        }
        rl_transport(&d->halo, NULL, &d->ambient, 80, &d->state, &d->next);
    }
    NEAR(atan2(out_of_phase, in_phase), 0, 0.01);
    CHECK(in_phase > 0.85 * rl_cube(SIZE) / 2);
    rl_simulation_destroy(s);
}

TESTS(T(a_point_follows_the_reference_in_a_general_flow),
      T(steady_shear_in_any_frame_gives_its_own_rate), T(each_law_gives_its_check_value),
      T(rest_and_rotation_leave_a_sphere_and_strong_extension_is_capped),
      T(the_field_in_a_couette_cell_settles_at_the_steady_shape),
      T(the_gradient_holds_up_to_a_curved_wall),
      T(transport_carries_a_wave_at_the_speed_of_the_flow_within_its_bounds))
