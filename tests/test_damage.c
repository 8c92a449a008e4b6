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
    static const double at_140_pascal[] = {3.21696,  0.0198575, 0.146216, 0.0766695,
                                           0.125654, 0.106554,  0.05350};
    for (int law = 0; law <= RL_PORE; law++) {
        rl_point *point = held_in((double[9]){0, 40000}, 0.5, rl_law_names[law]);
        double stress_based, strain_based;
        rl_point_hemolysis(point, &stress_based, &strain_based);
        MEASURED(rl_law_names[law], stress_based / at_140_pascal[law], 1,
                 law == RL_PORE ? 1e-3 : 1e-4);
        CHECK(strain_based > 0.3 * stress_based &&
              strain_based < (law == RL_PORE ? 1 : 0.8) * stress_based);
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
    SKIP_IF_SANITIZED();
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

/* The mean error of a wave that has been carried askew through a box. */
static double wave_error(int size) {
    rl_simulation *s = simulate("geometry: {shape: box, length: %d um}\nlattice: {spacing: 1 um, "
                                "precision: double}\ndamage: on\nrun: {steps: 1}",
                                size);
    const rl_vec3 velocity = rl_vec(0.05, -0.02, 0.03);
    const rl_damage *d = s->damage;
    const rl_field wave = rl_field_component(&d->state, 0);
    double error = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int n = 0; n < size * size * size; n++) {
            const rl_run *run = &s->lattice->runs.items[n / size];
            const rl_node node = rl_run_start(run) + n % size;
            const double exact =
                sin(2 * M_PI / size * (n % size - run->y + run->z - pass * 6 * size * 0.1));
            CHECK(fabs(rl_field_get(&wave, 0, node)) <= 1);
            error += pass * fabs(rl_field_get(&wave, 0, node) - exact) / rl_cube(size);
            rl_field_put(&wave, (size_t)node, exact);
            for (int k = 0; k < 3; k++)
                rl_field_put(&d->ambient, rl_field_slot(&d->ambient, k, node), velocity.at[k]);
        }
        rl_halo_refresh(&d->transport.halo, &d->ambient);
        for (int turn = 0; pass == 0 && turn < size / 2; turn++)
            rl_transport_advect(&d->transport, &d->ambient, 12, turn % 2, (double[]){0}, &wave);
    }
    rl_simulation_destroy(s);
    return error;
}

TEST(transport_is_bounded_and_of_second_order) {
    MEASURED("order of the transport", log2(wave_error(32) / wave_error(64)), 2.1, 0.3);
}

static const char *const MODELS[] = {"tank_treading", "full", "simplified"};

static void prescribe(rl_simulation *s, rl_vec3 (*velocity)(rl_vec3),
                      rl_gradient_source *gradient) {
    s->damage->gradient = gradient;
    for (const rl_run *run = s->lattice->runs.items;
         run < s->lattice->runs.items + s->lattice->runs.count; run++)
        for (int n = 0; n < 3 * run->count; n++) {
            const int i = n / 3;
            const rl_vec3 u =
                velocity(rl_grid_position(&s->plan.grid, rl_vec(run->x + i, run->y, run->z)));
            rl_field_put(&s->damage->ambient,
                         rl_field_slot(&s->damage->ambient, n % 3, rl_run_start(run) + i),
                         u.at[n % 3] / rl_unit_speed(&s->plan.units));
        }
    rl_damage_take_flow(s->damage);
}

static double field_shear(const rl_simulation *s, int x, int y, int z) {
    const rl_node node = rl_lattice_find(s->lattice, x, y, z);
    return rl_effective_shear(&s->damage->options.model,
                              rl_field_get(&s->damage->state, RL_LOG_LAMBDA1, node),
                              rl_field_get(&s->damage->state, RL_LOG_LAMBDA3, node));
}

static void set_shear(const rl_damage *d, double rate, double angle, int i,
                      rl_run_gradient *gradient) {
    const double along[] = {cos(angle), sin(angle), 0}, across[] = {-sin(angle), cos(angle), 0};
    for (int k = 0; k < 9; k++)
        gradient->of[k / 3][k % 3][i] = rate * d->options.time_step * along[k / 3] * across[k % 3];
}

static rl_vec3 one_metre_a_second(rl_vec3 point) {
    (void)point;
    return rl_vec(1, 0, 0);
}

static void plain_shear(const rl_damage *d, const rl_run *run, rl_run_gradient *gradient) {
    for (int i = 0; i < run->count; i++)
        set_shear(d, 40000, 0, i, gradient);
}

/* Dirkes's section 4.1, along one of its streamlines: cells enter a shear of 40000/s across the
 * flow. */
TEST(each_field_develops_in_shear_as_a_point_does) {
    SKIP_IF_SANITIZED();
    for (size_t m = 0; m < RL_COUNT(MODELS); m++) {
        rl_simulation *s = simulate("geometry: {shape: tube, diameter: 8 mm, length: 0.8 "
                                    "m}\nlattice: {spacing: 2 mm}\nrun: {steps: 1}\n"
                                    "openings: [{name: a, near: [0 m, 0 m, 0 m], flow_rate: 1 "
                                    "mL/s}, {name: b, near: [0.8 m, 0 m, 0 m], pressure: 0 Pa}]\n"
                                    "damage: {morphology: %s, inlet_shape: [2, 1, 0.5], "
                                    "inlet_long_axis: [0, 1, 0], inlet_short_axis: [1, 0, 0]}",
                                    MODELS[m]);
        prescribe(s, one_metre_a_second, plain_shear);
        for (int turn = 0; turn < 900; turn++)
            rl_damage_advance(s->damage, 1e-3 / s->plan.units.time, turn);
        rl_point *point;
        OK(rl_point_create(MODELS[m], "zhang", 3.5e-3, &point));
        OK(rl_point_reset(point, (double[]){2, 1, 0.5}, (double[]){0, 1, 0, 0, 0, 1, 1, 0, 0}));
        double worst = 0;
        for (int x = 0; x < 400; x++) {
            OK(rl_point_advance(point, (double[9]){0, 40000}, x ? 2e-3 : 1e-3));
            worst = rl_max(
                worst,
                x < 25 ? 0 : fabs(field_shear(s, x, 1, 1) / rl_point_effective_shear(point) - 1));
        }
        MEASURED(rl_path_format("developing shear, %s", MODELS[m]).text, worst, 0, 0.01);
        rl_point_destroy(point);
        rl_simulation_destroy(s);
    }
}

enum { DISC = 40 };
static double turning_rate;

static rl_vec3 rigid_rotation(rl_vec3 point) {
    return rl_scale(turning_rate, rl_vec(-point.y, point.x - DISC * 0.5e-3, 0));
}

static void turning_shear(const rl_damage *d, const rl_run *run, rl_run_gradient *gradient) {
    for (int i = 0; i < run->count; i++)
        set_shear(d, 14021, atan2(run->y - (DISC - 1) / 2.0, run->x + i - (DISC - 1) / 2.0), i,
                  gradient);
}

/* Dirkes's section 4.2, whose gap is far too thin for a lattice: here the whole disc turns as one
 * of its streamlines does. The steady values are SciPy's. */
TEST(each_field_settles_in_rotating_shear_as_a_point_does) {
    SKIP_IF_SANITIZED();
    static const double steady[][2] = {{14021, 14021}, {14023.8, 14018.2}, {30516.3, 9655.0}};
    for (size_t n = 0; n < 2 * RL_COUNT(MODELS); n++) {
        rl_simulation *s = simulate("geometry: {shape: box, length: %d mm, width: 1 mm}\nlattice: "
                                    "{spacing: 1 mm}\nrun: {steps: 1}\ndamage: {morphology: %s}",
                                    DISC, MODELS[n / 2]);
        turning_rate = n % 2 ? 1 : -1;
        prescribe(s, rigid_rotation, turning_shear);
        for (int turn = 0; turn < 1200; turn++)
            rl_damage_advance(s->damage, 4e-3 / s->plan.units.time, turn);
        double worst = 0;
        for (int step = 0; step < 24; step++)
            worst =
                rl_max(worst, fabs(field_shear(s, (int)(DISC / 2.0 + 13 * cos(step * M_PI / 12)),
                                               (int)(DISC / 2.0 + 13 * sin(step * M_PI / 12)), 0) /
                                       steady[n / 2][n % 2] -
                                   1));
        MEASURED(
            rl_path_format("rotating shear at %+g rad/s, %s", turning_rate, MODELS[n / 2]).text,
            worst, 0, 0.01);
        rl_simulation_destroy(s);
    }
}

TESTS(T(a_point_follows_the_reference_in_a_general_flow),
      T(steady_shear_in_any_frame_gives_its_own_rate), T(each_law_gives_its_check_value),
      T(rest_and_rotation_leave_a_sphere_and_strong_extension_is_capped),
      T(the_field_in_a_couette_cell_settles_at_the_steady_shape),
      T(the_gradient_holds_up_to_a_curved_wall), T(transport_is_bounded_and_of_second_order),
      T(each_field_develops_in_shear_as_a_point_does),
      T(each_field_settles_in_rotating_shear_as_a_point_does))
