#include "results/reynolds.h"

#include "plasma/flow_forecast.h"
#include "results/flow_sums.h"

enum { INFLOW, OWN_FLOW, PARTS };

static size_t pulsating_openings(const rl_simulation *s) {
    if (rl_course_varies(&s->plan.course))
        return 1;
    return s->plan.period > 0 ? s->plan.opening_count : 0;
}

static rl_status sample_flows(const rl_simulation *s, double *values) {
    if (!s->openings)
        values[INFLOW] = fabs(s->latest.of[RL_FLOW_RATE]);
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        values[PARTS * o + OWN_FLOW] = s->record.openings[o].latest.flow_rate;
        values[INFLOW] += rl_max(values[PARTS * o + OWN_FLOW], 0);
    }
    return RL_OK;
}

const rl_sum rl_peak_flow_sum = {.name = "peak_flows",
                                 .reduction = RL_SUM_AT_PEAK,
                                 .parts = {"inflow", "flow_rate"},
                                 .items = pulsating_openings,
                                 .sample = sample_flows};

static double flow_of(const rl_evidence *e, size_t opening) {
    return e->plan->period > 0 ? rl_summed(e, &rl_peak_flow_sum, opening, OWN_FLOW)
                               : rl_mean_opening_flow(e, opening);
}

/* The creeping flow with the measured rates tells how they are shared within the vessel. One
 * opening of each separate part must have a pressure instead, and takes what is left. */
static double speed_times_width_within(const rl_evidence *e) {
    const rl_plan *plan = e->plan;
    RL_SCOPED rl_condition *conditions = rl_allocate(plan->opening_count, sizeof *conditions);
    RL_SCOPED double *flows = rl_allocate(plan->opening_count, sizeof *flows);
    if (!conditions || !flows)
        return NAN;
    size_t free_opening = 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        conditions[o].sets_flow = true;
        flows[o] = flow_of(e, o);
        if (flows[o] < flows[free_opening])
            free_opening = o;
    }
    rl_flow_forecast_result result = {0};
    rl_status status = RL_BAD_INPUT;
    while (status == RL_BAD_INPUT && conditions[free_opening].sets_flow) {
        conditions[free_opening].sets_flow = false;
        flows[free_opening] = 0;
        rl_flow_forecast *model = NULL;
        status = rl_flow_forecast_create(plan->geometry, conditions, plan->grid.spacing, &model,
                                         &free_opening);
        if (status == RL_OK)
            status = rl_flow_forecast_solve(model, plan->settings.fluid.viscosity, flows, &result);
        rl_flow_forecast_destroy(model);
    }
    return status == RL_OK ? result.peak_speed * result.radius_at_peak : NAN;
}

static double open_speed_times_width(const rl_evidence *e) {
    const rl_plan *plan = e->plan;
    /* All of one flow passes everywhere, so the forecast need only be scaled. */
    if (plan->opening_count == 2 && plan->bodies.count == 0) {
        const size_t inlet = plan->conditions[0].is_inlet ? 0 : 1;
        if (plan->conditions[inlet].peak_flow > 0)
            return plan->forecast.speed_times_width * fabs(flow_of(e, inlet)) /
                   plan->conditions[inlet].peak_flow;
    }
    double greatest = speed_times_width_within(e);
    for (size_t o = 0; o < plan->opening_count && !isnan(greatest); o++) {
        const double section = rl_cap_section(&plan->geometry->openings.items[o]);
        greatest = rl_max(2 * fabs(flow_of(e, o)) / sqrt(M_PI * section), greatest);
    }
    return greatest;
}

double rl_measured_reynolds(const rl_evidence *e) {
    const rl_plan *plan = e->plan;
    const rl_survey *survey = &plan->geometry->survey;
    if (plan->geometry->options.shape == RL_COUETTE)
        return rl_plan_reynolds(plan); /* whose walls' speed is set */
    if (survey->wall_area == 0 && plan->bodies.count == 0)
        return NAN;
    const double flow = rl_course_varies(&plan->course) ? rl_summed(e, &rl_peak_flow_sum, 0, INFLOW)
                                                        : fabs(rl_mean_flow_rate(e));
    double speed_times_width = plan->opening_count > 0
                                   ? open_speed_times_width(e)
                                   : flow / survey->narrowest_area * survey->narrowest_width;
    if (plan->body_speed * plan->body_size > speed_times_width)
        speed_times_width = plan->body_speed * plan->body_size;
    return speed_times_width * plan->settings.fluid.density / plan->settings.fluid.viscosity;
}
