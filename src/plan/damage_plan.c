#include "plan/damage_plan.h"

/* Among cells, the damage field sees the flow averaged while the wall's fluid is sheared this far,
 * but for no longer than a part of a cycle, or than a time in seconds. */
static const double AMBIENT_STRAIN = 20, AMBIENTS_A_CYCLE = 20, LONGEST_AMBIENT = 1;

/* There the load is also smoothed, with a standard deviation of this share of a cell's radius. One
 * pass adds the second to its variance, in square nodes. */
static const double SMOOTHING_WIDTH = 0.5, VARIANCE_OF_A_PASS = 2.0 / 3;

/* Of the morphology's steps. It costs about 0.1 %, far less than the lattice does. */
static const double FIELD_TOLERANCE = 0.01;

static rl_law custom_law(const rl_settings *s) {
    rl_law law = rl_laws[RL_CUSTOM];
    law.a = s->damage.coefficient;
    law.alpha = s->damage.stress_exponent;
    law.beta = s->damage.time_exponent;
    return law;
}

void rl_damage_plan_scale(rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const double pace = rl_plan_pace(plan),
                 longest_ambient = isfinite(pace) ? pace / AMBIENTS_A_CYCLE : LONGEST_AMBIENT;
    const double ambient = plan->packing.count > 0
                               ? rl_min(AMBIENT_STRAIN / plan->forecast.shear_rate, longest_ambient)
                               : 0;
    rl_damage_options *o = &plan->damage;
    *o = (rl_damage_options){.model = {.morphology = (rl_morphology)s->damage.morphology,
                                       .measure = (rl_stress_measure)s->damage.stress,
                                       .f1 = s->damage.f1,
                                       .f2 = s->damage.f2,
                                       .f3 = s->damage.f3,
                                       .viscosity = s->damage.viscosity,
                                       .tolerance = FIELD_TOLERANCE},
                             .time_step = plan->units.time,
                             .interval = plan->choices.damage_every,
                             .steady = plan->choices.steady_damage,
                             .ambient_steps =
                                 rl_given_or(s->damage.ambient_time, ambient) / plan->units.time,
                             .bodies_move = plan->bodies_move,
                             .conditions = plan->conditions,
                             .dispersion = rl_square(plan->choices.smagorinsky) * plan->body_speed /
                                           (2 * rl_unit_speed(&plan->units))};
    if (s->cells.given || s->damage.load == RL_LOAD_BY_STRESS)
        o->fluidity = rl_unit_pressure(&plan->units) * plan->units.time / (2 * s->damage.viscosity);
    o->turbulence = s->damage.turbulence < 0 ? plan->plasma.wall_model : s->damage.turbulence > 0;
    o->working_stress = rl_deforms(plan->suspension.kinds);
    if (s->cells.given)
        o->smoothing_passes = (int)rl_max(
            round(rl_square(SMOOTHING_WIDTH * rl_ellipsoid_radius(plan->packing.semi_axes)) /
                  VARIANCE_OF_A_PASS),
            1);
    for (const int *law = s->damage.hemolysis; *law >= 0; law++)
        o->model.laws[o->model.law_count++] = *law == RL_CUSTOM ? custom_law(s) : rl_laws[*law];
    const rl_vec3 shape =
                      rl_given(s->damage.inlet_shape.x) ? s->damage.inlet_shape : rl_vec(1, 1, 1),
                  longest = rl_unit(s->damage.inlet_long_axis);
    const rl_vec3 middle = rl_unit(rl_cross(s->damage.inlet_short_axis, longest));
    const double large = rl_largest(shape), small = rl_smallest(shape);
    rl_fresh_state(&o->model, rl_vec(large, shape.x * shape.y * shape.z / (large * small), small),
                   &(rl_mat3){{longest, middle, rl_cross(longest, middle)}}, o->fresh);
}
