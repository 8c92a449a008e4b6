#include "plan/periodic_forecast.h"

#include "plan/turbulence.h"

/* At this Womersley number, of half the gap, the shear in the middle is 5 % short of the drive's.
 */
static const double NOTED_WOMERSLEY = 1.75;

static rl_forecast forecast_flow(const rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_geometry *geometry = plan->geometry;
    const rl_survey *survey = &geometry->survey;
    const rl_shape shape = geometry->options.shape;
    const double shear_rate = rl_given_or(s->flow.shear_rate.value, s->flow.wall_shear_rate.value),
                 width = survey->narrowest_width;
    if (shape == RL_COUETTE)
        return (rl_forecast){.peak_speed = fabs(shear_rate) * width / 2,
                             .shear_rate = fabs(shear_rate),
                             .speed_times_width = fabs(shear_rate) * width * width / 2};

    const double resistance = s->fluid.viscosity * survey->resistance;
    const double mean_area = survey->volume / rl_geometry_period(geometry);
    rl_forecast f = {
        .flow_rate = rl_given_or(s->flow.flow_rate.value, s->flow.mean_velocity.value * mean_area),
        .pressure_gradient =
            rl_given_or(s->flow.pressure_gradient.value,
                        s->fluid.viscosity * shear_rate * survey->wall_area / survey->volume)};
    if (shape == RL_BOX) {
        f.pressure_gradient = rl_given_or(f.pressure_gradient, 0);
        f.flow_rate = rl_given_or(f.flow_rate, mean_area * f.pressure_gradient / s->fluid.density *
                                                   rl_given_or(s->run.duration.seconds, 0));
        f.peak_speed = fabs(f.flow_rate) / mean_area;
        return f;
    }
    const double followed =
        rl_course_varies(&plan->course)
            ? rl_course_response(&plan->course, resistance * mean_area / s->fluid.density)
            : 1;
    const double gradient = followed * rl_given_or(f.pressure_gradient, 0);
    double driven = fabs(gradient) / resistance;
    if (rl_walls_are_modelled(s))
        driven = rl_min(
            driven, mean_area * rl_turbulent_speed(
                                    &s->fluid, 4 * survey->volume / survey->wall_area, gradient));
    f.flow_rate = rl_given_or(f.flow_rate, copysign(driven, gradient));
    f.pressure_gradient = rl_given_or(f.pressure_gradient, f.flow_rate * resistance);
    const double speed = fabs(f.flow_rate) / survey->narrowest_area;
    f.peak_speed = (shape == RL_CHANNEL ? 1.5 : 2) * speed;
    f.shear_rate = (shape == RL_CHANNEL ? 6 : 8) * speed / width;
    f.speed_times_width = speed * width;
    return f;
}

rl_forecast rl_periodic_forecast(const rl_plan *plan) {
    rl_forecast f = forecast_flow(plan);
    f.width = plan->geometry->survey.widest_width;
    f.length = rl_geometry_period(plan->geometry);
    return f;
}

void rl_note_lag_of_plates(rl_plan *plan) {
    if (plan->geometry->options.shape != RL_COUETTE || !rl_course_varies(&plan->course))
        return;
    const rl_fluid_settings *fluid = &plan->settings.fluid;
    const double gap = plan->forecast.width,
                 womersley = gap / 2 *
                             sqrt(2 * M_PI * plan->choices.inertia_factor * fluid->density /
                                  (plan->course.pace * fluid->viscosity));
    if (womersley > NOTED_WOMERSLEY)
        rl_note(&plan->notes,
                "%s changes faster than the fluid between the plates can follow, so the shear in "
                "the middle lags and is weaker: a gap of %s, or a lattice.inertia_factor of %.2g, "
                "would follow it",
                plan->course.key, rl_format_si(gap * NOTED_WOMERSLEY / womersley, "m").text,
                plan->choices.inertia_factor * rl_square(NOTED_WOMERSLEY / womersley));
}
