#include "plan/import_plan.h"

#include <stdio.h>

/* In nodes a step. It only sets the unit of time. */
static const double PEAK_SPEED = 0.1;

static rl_status name_openings(rl_plan *plan) {
    const rl_opening_flows *flows = &plan->source.flows;
    RL_TRY(RL_NEW(plan->conditions, flows->count));
    RL_TRY(RL_NEW(plan->opening_names, flows->count));
    RL_TRY(RL_NEW(plan->source_openings, flows->count));
    size_t inlets = 0;
    while (flows->items[inlets] > 0)
        inlets++;
    for (; plan->opening_count < flows->count; plan->opening_count++) {
        const size_t o = plan->opening_count;
        const double flow = flows->items[o];
        const bool is_inlet = o < inlets,
                   is_alone = (is_inlet ? inlets : flows->count - inlets) == 1;
        rl_label *name = &plan->source_openings[o];
        snprintf(name->text, sizeof name->text, is_alone ? "%s" : "%s_%zu",
                 is_inlet ? "inlet" : "outlet", 1 + (is_inlet ? o : o - inlets));
        plan->opening_names[o] = name->text;
        plan->conditions[o] = (rl_condition){.sets_flow = o + 1 < flows->count,
                                             .signal = {.mean = flow},
                                             .hematocrit = NAN,
                                             .is_inlet = is_inlet,
                                             .peak_flow = fabs(flow),
                                             .expected_flow = flow};
    }
    return RL_OK;
}

rl_status rl_import_plan_read(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_source_options options = {
        .path = s->geometry.field.text,
        .length_unit = s->geometry.unit,
        .speed_unit = s->flow.velocity_unit,
        .velocity = {s->flow.velocity_array.text, (rl_data_place)s->flow.velocity_at, &plan->notes},
        .spacing = s->lattice.spacing};
    const rl_status status = rl_source_read(&options, &plan->source, &plan->geometry);
    if (status == RL_BAD_INPUT)
        return rl_document_blame(document, "geometry.field");
    RL_TRY(status);
    return name_openings(plan);
}

void rl_import_plan_choose(rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_box *box = &plan->geometry->box;
    plan->forecast = (rl_forecast){.peak_speed = plan->source.peak_speed,
                                   .shear_rate = plan->source.wall_shear_rate,
                                   .width = plan->geometry->survey.widest_width,
                                   .length = rl_norm(rl_sub(box->high, box->low))};
    for (size_t o = 0; o < plan->opening_count; o++)
        plan->forecast.flow_rate += rl_max(plan->conditions[o].expected_flow, 0);
    const bool is_timed = rl_given(s->run.steps) || rl_period_given(s->run.duration);
    plan->choices =
        (rl_choices){.time_step = PEAK_SPEED * plan->grid.spacing / plan->source.peak_speed,
                     .inertia_factor = 1,
                     .move_every = 1,
                     .damage_every = 1,
                     .steady_damage = s->damage.solve >= 0
                                          ? s->damage.solve == RL_SOLVE_STEADY
                                          : !is_timed && s->damage.morphology == RL_TANK_TREADING};
}
