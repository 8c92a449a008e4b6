#include "results/settling.h"

/* Of the inflow; and of the flow from one cycle, or one part of the averaging time, to the next. */
static const double NOTED_IMBALANCE = 0.02, NOTED_CHANGE = 0.02;

/* The imbalance that an advised time step aims at. It goes with the square of the step. */
static const double ADVISED_IMBALANCE = 0.01;

static void note_imbalance(const rl_simulation *s, rl_notes *notes) {
    const rl_scene scene = rl_simulation_scene(s);
    const double imbalance = rl_record_imbalance(&s->record, &scene);
    if (!(imbalance > NOTED_IMBALANCE))
        return;
    double net = 0, inflow = 0;
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        const double flow =
            rl_opening_mean(&s->record.opening_averages[o], s->record.average.count).flow_rate;
        net += flow;
        inflow += rl_max(flow, 0);
    }
    const bool fluctuates =
        s->plan.period > 0 || s->plan.bodies_move || fabs(net) < NOTED_IMBALANCE / 2 * inflow;
    if (fluctuates && s->record.average_from >= s->plan.schedule.ramp)
        rl_note(notes,
                "inflow and outflow differ by up to %.1f %% of the peak inflow (flow.imbalance), "
                "since the "
                "lattice's fluid is compressible: try lattice.time_step: %s, or a longer run if "
                "the start still rings",
                100 * imbalance,
                rl_format_si(s->plan.units.time * sqrt(ADVISED_IMBALANCE / imbalance), "s").text);
    else
        rl_note(notes,
                "the flow has not settled: inflow and outflow differ by up to %.1f %% of the peak "
                "inflow "
                "(flow.imbalance). Run for longer, or with run.until: steady",
                100 * imbalance);
}

/* The greatest relative change of the history's readings, from the first half of the averaging time
 * to the second. */
static double drift(const rl_record *record, double from) {
    static const int watched[] = {RL_FLOW_RATE, RL_PRESSURE_GRADIENT, RL_MEAN_SQUARE_SPEED};
    const rl_history_row *first = record->history.items, *end = first + record->history.count;
    while (first < end && first->time <= from)
        first++;
    const size_t half = (size_t)(end - first) / 2;
    double change = 0;
    for (size_t k = 0; k < RL_COUNT(watched); k++) {
        double early = 0, late = 0;
        for (size_t r = 0; r < half; r++) {
            early += first[r].readings.of[watched[k]];
            late += (end - half)[r].readings.of[watched[k]];
        }
        if (early != late)
            change = rl_max(fabs(late - early) / rl_max(fabs(early), fabs(late)), change);
    }
    return change;
}

/* Cells and bodies keep a flow fluctuating, and have checks of their own. */
static void note_change(const rl_simulation *s, rl_notes *notes) {
    const rl_plan *plan = &s->plan;
    if (plan->packing.count > 0 || plan->bodies.count > 0)
        return;
    if (plan->period > 0) {
        if (s->clock.step < 2 * plan->schedule.window)
            rl_note(
                notes,
                "the run is shorter than two cycles, so nothing shows that the flow has settled");
        else if (s->clock.step >= 3 * plan->schedule.window && s->record.last_change > NOTED_CHANGE)
            rl_note(notes,
                    "the flow has not settled: it changed by %.1f %% in the last cycle. Run more "
                    "cycles, or with run.until: steady",
                    100 * s->record.last_change);
        return;
    }
    const double change = drift(&s->record, (double)s->record.average_from * plan->units.time);
    if (change > NOTED_CHANGE)
        rl_note(notes,
                "the flow has not settled: it changed by %.1f %% within the averaging time. Run "
                "for longer, or with run.until: steady",
                100 * change);
}

void rl_settling_note(const rl_simulation *s, rl_notes *notes) {
    const rl_plan *plan = &s->plan;
    const rl_schedule *schedule = &plan->schedule;
    if (schedule->until_steady) {
        if (!s->clock.steady)
            rl_note(notes, "the run reached its limit without becoming steady: give it a "
                           "run.duration and look at its history");
    } else if (plan->geometry->survey.wall_area > 0) {
        const double dying =
            plan->period > 0 ? plan->period : 5.0 * (double)schedule->settling * plan->units.time;
        if (s->record.average_from < (plan->period > 0 ? schedule->ramp : 3 * schedule->settling))
            rl_note(notes,
                    "the averages include the start from rest, which takes about %s to die away",
                    rl_format_si(dying, "s").text);
        else
            note_change(s, notes);
    }
    if (s->openings)
        note_imbalance(s, notes);
}
