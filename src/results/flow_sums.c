#include "results/flow_sums.h"

size_t rl_one_item(const rl_simulation *s) {
    (void)s;
    return 1;
}

size_t rl_each_opening(const rl_simulation *s) {
    return s->plan.opening_count;
}

size_t rl_opening_count(const rl_evidence *e) {
    return e->plan->opening_count;
}

const char *rl_opening_name(const rl_evidence *e) {
    return e->plan->opening_names[e->item];
}

static rl_status sample_flow(const rl_simulation *s, double *values) {
    values[RL_MEAN_FLOW_RATE] = s->latest.of[RL_FLOW_RATE];
    values[RL_MEAN_GRADIENT] = s->latest.of[RL_PRESSURE_GRADIENT];
    values[RL_MEAN_WALL_POWER] = s->latest.of[RL_WALL_POWER];
    values[RL_MEAN_PEAK_SPEED] = s->latest.of[RL_PEAK_SPEED];
    values[RL_MEAN_CELL_FLOW_RATE] = s->latest.of[RL_CELL_FLOW_RATE];
    return RL_OK;
}

const rl_sum rl_flow_sum = {
    .name = "flow",
    .reduction = RL_SUM_MEAN,
    .parts = {"flow_rate", "pressure_gradient", "wall_power", "peak_speed", "cell_flow_rate"},
    .items = rl_one_item,
    .sample = sample_flow};

static rl_status sample_openings(const rl_simulation *s, double *values) {
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        const rl_passage *latest = &s->record.openings[o].latest;
        *values++ = latest->flow_rate;
        *values++ = latest->pressure;
        *values++ = latest->hematocrit;
    }
    return RL_OK;
}

const rl_sum rl_opening_sum = {.name = "openings",
                               .reduction = RL_SUM_MEAN,
                               .parts = {"flow_rate", "pressure", "hematocrit"},
                               .items = rl_each_opening,
                               .sample = sample_openings};

double rl_mean_flow_rate(const rl_evidence *e) {
    return rl_summed(e, &rl_flow_sum, 0, RL_MEAN_FLOW_RATE);
}

double rl_mean_opening_flow(const rl_evidence *e, size_t opening) {
    return rl_summed(e, &rl_opening_sum, opening, RL_OPENING_FLOW_RATE);
}

static double section_of(const rl_plan *plan, size_t opening) {
    return rl_cap_section(&plan->geometry->openings.items[opening]);
}

double rl_mean_velocity(const rl_evidence *e) {
    const rl_plan *plan = e->plan;
    if (plan->opening_count == 0)
        return rl_mean_flow_rate(e) * rl_grid_period(&plan->grid) * plan->grid.spacing /
               plan->geometry->survey.volume;
    double flow = 0, area = 0;
    for (size_t o = 0; o < plan->opening_count; o++)
        if (plan->conditions[o].is_inlet) {
            flow += rl_mean_opening_flow(e, o);
            area += section_of(plan, o);
        }
    return flow / area;
}

static double mean_pressure(const rl_evidence *e, bool of_inlets) {
    double force = 0, area = 0;
    for (size_t o = 0; o < e->plan->opening_count; o++)
        if (e->plan->conditions[o].is_inlet == of_inlets) {
            force += rl_summed(e, &rl_opening_sum, o, RL_OPENING_PRESSURE) * section_of(e->plan, o);
            area += section_of(e->plan, o);
        }
    return force / area;
}

double rl_mean_pressure_drop(const rl_evidence *e) {
    return mean_pressure(e, true) - mean_pressure(e, false);
}

double rl_mean_couette_stress(const rl_evidence *e) {
    if (e->plan->geometry->options.shape != RL_COUETTE)
        return NAN;
    return fabs(rl_summed(e, &rl_flow_sum, 0, RL_MEAN_WALL_POWER)) /
           (e->plan->forecast.shear_rate * e->plan->geometry->survey.volume);
}
