/* The flow through an open vessel, and through each of its openings. */
#include "results/subjects.h"

#include "base/format.h"
#include "results/flow_sums.h"

/* Of the inflow. An advised time step aims at the second; the imbalance goes with its square. */
static const double NOTED_IMBALANCE = 0.02, ADVISED_IMBALANCE = 0.01;

static bool is_open(const rl_evidence *e) {
    return rl_is_sound(e) && e->plan->opening_count > 0;
}

enum { NET, INFLOW };

static size_t if_open(const rl_simulation *s) {
    return s->plan.opening_count > 0;
}

static rl_status sample_imbalance(const rl_simulation *s, double *values) {
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        values[NET] += s->record.openings[o].latest.flow_rate;
        values[INFLOW] += rl_max(s->record.openings[o].latest.flow_rate, 0);
    }
    values[NET] = fabs(values[NET]);
    return RL_OK;
}

static const rl_sum IMBALANCE = {.name = "imbalance",
                                 .reduction = RL_SUM_GREATEST,
                                 .parts = {"net", "inflow"},
                                 .items = if_open,
                                 .sample = sample_imbalance};

static double imbalance(const rl_evidence *e) {
    const double inflow = rl_summed(e, &IMBALANCE, 0, INFLOW);
    return inflow > 0 ? rl_summed(e, &IMBALANCE, 0, NET) / inflow : NAN;
}

static double cycle_change(const rl_evidence *e) {
    return e->plan->period > 0 && e->s->clock.step >= 2 * e->plan->schedule.window
               ? e->s->record.last_change
               : NAN;
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    const rl_plan *plan = e->plan;
    if (e->outcome != RL_OK || !(imbalance(e) > NOTED_IMBALANCE))
        return;
    if (e->scene.is_imported) {
        rl_note(notes,
                "the field does not conserve mass: its inflow and outflow differ by %.1f %% "
                "(flow.imbalance), and the index may be off by as much. Check that its solver had "
                "converged, and that no opening was missed",
                100 * imbalance(e));
        return;
    }
    double net = 0, inflow = 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        net += rl_mean_opening_flow(e, o);
        inflow += rl_max(rl_mean_opening_flow(e, o), 0);
    }
    const bool fluctuates =
        plan->period > 0 || plan->bodies_move || fabs(net) < NOTED_IMBALANCE / 2 * inflow;
    if (fluctuates && e->span.from >= (double)plan->schedule.ramp)
        rl_note(notes,
                "inflow and outflow differ by up to %.1f %% of the peak inflow (flow.imbalance), "
                "since the lattice's fluid is compressible: try lattice.time_step: %s, or a longer "
                "run if the start still rings",
                100 * imbalance(e),
                rl_format_si(plan->units.time * sqrt(ADVISED_IMBALANCE / imbalance(e)), "s").text);
    else
        rl_note(notes,
                "the flow has not settled: inflow and outflow differ by up to %.1f %% of the peak "
                "inflow (flow.imbalance). Run for longer, or with run.until: steady",
                100 * imbalance(e));
}

static const rl_figure VESSEL[] = {
    {"flow.pressure_drop", "Pressure drop", "Pa", RL_TIME_MEAN, RL_HEADLINE, .sum = &rl_opening_sum,
     .number = rl_mean_pressure_drop, .has_error = true},
    {"flow.imbalance", "Imbalance of inflow and outflow", "", RL_GREATEST, RL_LISTED, RL_IN_PERCENT,
     .sum = &IMBALANCE, .number = imbalance},
    {"flow.cycle_change", "Change since the cycle before", "", RL_FINAL, RL_LISTED, RL_IN_PERCENT,
     .number = cycle_change},
    {0}};

const rl_subject rl_open_flow_figures = {.figures = VESSEL, .applies = is_open, .remark = remark};

static double radius(const rl_evidence *e) {
    return rl_cap_radius(&e->plan->geometry->openings.items[e->item]);
}

static rl_status centre(const rl_evidence *e, rl_numbers *place) {
    for (int k = 0; k < 3; k++)
        RL_TRY(RL_APPEND(*place, rl_cap_place(&e->plan->geometry->openings.items[e->item]).at[k]));
    return RL_OK;
}

static const rl_figure OPENING[] = {
    {"flow.openings.*.flow_rate", "Flow rate in", "m3/s", RL_TIME_MEAN, RL_LISTED,
     RL_IN_LITRES_A_MINUTE, .sum = &rl_opening_sum, .part = RL_OPENING_FLOW_RATE},
    {"flow.openings.*.pressure", "Pressure", "Pa", RL_TIME_MEAN, RL_LISTED, .sum = &rl_opening_sum,
     .part = RL_OPENING_PRESSURE},
    {"flow.openings.*.radius", "Radius", "m", RL_SETTING, RL_LISTED, .number = radius},
    {"flow.openings.*.centre", "Centre", "m", RL_SETTING, .list = centre},
    {0}};

const rl_subject rl_opening_figures = {
    .figures = OPENING, .applies = is_open, .items = rl_opening_count, .name = rl_opening_name};
