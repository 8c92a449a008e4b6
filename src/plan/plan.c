#include "plan/plan.h"

void rl_plan_free(rl_plan *plan) {
    for (size_t o = 0; o < plan->opening_count; o++)
        free(plan->conditions[o].signal.samples);
    for (int b = 0; b < plan->bodies.count; b++)
        rl_solid_free(&plan->bodies.each[b].solid);
    rl_plate_free(&plan->membrane.plate);
    free(plan->membrane.room);
    rl_territory_destroy(plan->packing.territory);
    plan->packing.territory = NULL;
    free(plan->course.waveform.samples);
    rl_source_free(&plan->source);
    free(plan->source_openings);
    free(plan->conditions);
    free(plan->opening_names);
    free(plan->opening_entries);
    free(plan->placed.items);
    rl_settings_free(&plan->settings);
    rl_geometry_destroy(plan->geometry);
    plan->geometry = NULL;
}

rl_drive rl_plan_drive(const rl_plan *plan, int64_t fluid_nodes) {
    const rl_units *u = &plan->units;
    const double flux =
        plan->forecast.flow_rate * u->time / rl_unit_volume(u) * rl_grid_period(&plan->grid);
    return (rl_drive){.holds_speed = rl_plan_holds_speed(plan),
                      .target = flux / (double)fluid_nodes,
                      .drag = plan->settings.fluid.viscosity * plan->geometry->survey.resistance *
                              plan->geometry->survey.narrowest_area * u->time / u->density,
                      .force = plan->forecast.pressure_gradient / rl_unit_pressure_gradient(u)};
}

double rl_plan_reynolds(const rl_plan *plan) {
    return plan->forecast.speed_times_width * plan->settings.fluid.density /
           plan->settings.fluid.viscosity;
}

double rl_plan_mach(const rl_plan *plan) {
    return sqrt(3) * plan->forecast.peak_speed / rl_unit_speed(&plan->units);
}
