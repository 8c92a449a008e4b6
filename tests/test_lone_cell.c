/* One cell in simple shear and under a force, against Jeffery (1922) and Stokes. */
#include "support.h"

static const double SHEAR_RATE = 1000;

static rl_simulation *sheared(const char *cells) {
    return simulate("geometry: {shape: couette, gap: 24 um, length: 24 um, width: 20 um}\nlattice: "
                    "{spacing: 1 um}\nflow: {shear_rate: %g 1/s}\n"
                    "cells: {model: melchionna, %s, place: [{position: [12.3 um, 0 um, 0.2 um], "
                    "axis: [0, 1, 0]}]}",
                    SHEAR_RATE, cells);
}

static rl_vec3 property(const rl_simulation *s, const char *name) {
    rl_vec3 value;
    OK(rl_simulation_cells(s, name, value.at, 3));
    return value;
}

static void shear_by(rl_simulation *s, double strain) {
    OK(rl_simulation_step(s, llround(strain / (SHEAR_RATE * s->plan.units.time))));
}

TEST(a_sphere_spins_at_half_the_shear_rate) {
    rl_simulation *s = sheared("semi_axes: [3 um, 3 um, 3 um], viscosity_ratio: 1");
    shear_by(s, 2);
    MEASURED("spin of a sphere over G/2", -property(s, "angular_velocity").z / (SHEAR_RATE / 2), 1,
             0.02);
    rl_simulation_destroy(s);
    s = sheared("semi_axes: [3 um, 3 um, 3 um]");
    shear_by(s, 2);
    MEASURED("the same with viscosity contrast",
             -property(s, "angular_velocity").z / (SHEAR_RATE / 2), 1, 0.02);
    rl_simulation_destroy(s);
}

/* Twice the time between two moments at which the cell stands across the flow. */
static double tumbling_period(const char *cells) {
    rl_simulation *s = sheared(cells);
    double crossing[2], before = 1;
    for (int found = 0; found < 2;) {
        const double then = rl_simulation_time(s);
        CHECK(then * SHEAR_RATE < 40);
        shear_by(s, 0.05);
        const double now = property(s, "axis").y;
        if (now * before < 0)
            crossing[found++] = then + (rl_simulation_time(s) - then) * before / (before - now);
        before = now;
    }
    rl_simulation_destroy(s);
    return 2 * (crossing[1] - crossing[0]);
}

static double jeffery_period(double b) {
    return 4 * M_PI / (SHEAR_RATE * sqrt(1 - b * b));
}

TEST(a_cell_tumbles_with_jefferys_period) {
    MEASURED("period over Jeffery's, B = 0.6",
             tumbling_period("viscosity_ratio: 1") / jeffery_period(0.6), 1, 0.05);
    MEASURED("period over Jeffery's, B = 0.85",
             tumbling_period("viscosity_ratio: 1, tank_treading: 0.85") / jeffery_period(0.85), 1,
             0.05);
}

TEST(a_tank_treading_cell_rests_at_its_angle) {
    static const double values[] = {1.3, 2.5};
    for (size_t n = 0; n < RL_COUNT(values); n++) {
        rl_simulation *s =
            sheared(rl_path_format("viscosity_ratio: 1, tank_treading: %g", values[n]).text);
        shear_by(s, 8);
        const rl_vec3 axis = property(s, "axis");
        MEASURED(rl_path_format("angle at rest in degrees, B = %g", values[n]).text,
                 atan2(-axis.x, axis.y) * 180 / M_PI, acos(1 / values[n]) * 90 / M_PI, 2);
        rl_simulation_destroy(s);
    }
}

/* In units of Stokes's, for a cell between walls that is pulled along x. */
static double mobility(double friction, const char *axis) {
    const double force = 1e-12;
    rl_simulation *s = simulate("geometry: {shape: couette, gap: 20 um, length: 24 um, width: 20 "
                                "um}\nlattice: {spacing: 1 um}\nflow: {shear_rate: 0/s}\n"
                                "cells: {model: melchionna, "
                                "translational_friction: %g, external_force: [%g N, 0 N, 0 "
                                "N], viscosity_ratio: 1,\n"
                                "  place: [{position: [12 um, 0 um, 0 um], axis: %s}]}",
                                friction, force, axis);
    OK(rl_simulation_step(s, 2500));
    const double speed = property(s, "velocity").x;
    rl_simulation_destroy(s);
    return speed / force * 6 * M_PI * 1.2e-3 * cbrt(32e-18);
}

TEST(mobility_is_linear_in_the_inverse_friction_and_lower_face_on) {
    const double stiff = mobility(1e6, "[0, 0, 1]"), usual = mobility(1, "[0, 0, 1]");
    MEASURED("slope of mobility against 1/gamma, from 0 to 1", usual - stiff, 1, 0.005);
    MEASURED("and from 1 to 4", (mobility(0.25, "[0, 0, 1]") - usual) / 3, 1, 0.005);
    MEASURED("mobility face-on over edge-on", mobility(1e6, "[1, 0, 0]") / stiff, 0.85, 0.1);
}

TESTS(T(a_sphere_spins_at_half_the_shear_rate), T(a_cell_tumbles_with_jefferys_period),
      T(a_tank_treading_cell_rests_at_its_angle),
      T(mobility_is_linear_in_the_inverse_friction_and_lower_face_on))
