#include "simulation/monitor.h"

#include "analysis/statistics.h"
#include "analysis/steadiness.h"
#include "base/format.h"
#include "simulation/averages.h"
#include "simulation/damage_step.h"

/* In nodes a step. Sound travels at 0.577. */
static const double DIVERGED_SPEED = 0.45, INACCURATE_SPEED = 0.2;

/* Over the forecast. */
static const double RUNAWAY_FLOW = 1.5;

/* The relative change of the cells' shape in one recovery time that counts as none. */
static const double STEADY_SHAPE = 2e-4;

/* In recovery times of the cell's shape. */
static const double SHAPE_WINDOW = 1, LONGEST_FROZEN_RUN = 300;

enum {
    HISTORY_ROWS = 200,
    ROWS_A_WINDOW = 8,
    ROWS_A_CYCLE = 100,
    COSTLY_ROW = 256 /* the fewest steps between rows with damage, which cost some tens */
};

static bool is_sound(const rl_plasma_tally *totals) {
    return isfinite(totals->energy) && totals->peak_squared < rl_square(DIVERGED_SPEED);
}

rl_status rl_monitor_read(rl_simulation *s) {

    const rl_plasma_tally totals = rl_plasma_totals(s->plasma);
    if (!is_sound(&totals))
        return RL_DIVERGED;
    const rl_scene scene = rl_simulation_scene(s);
    s->latest = rl_take_readings(&scene, &totals);
    rl_opening_averages_read(&scene, s->record.openings);
    if (totals.peak_squared > rl_square(INACCURATE_SPEED))
        rl_note(&s->plan.notes,
                "the flow passed Mach %.2f on the lattice, which costs accuracy: shorten "
                "lattice.time_step",
                sqrt(3) * INACCURATE_SPEED);
    return RL_OK;
}

/* An inlet with a pressure whose flow, when last read, had far outgrown its forecast; or null. */
static const char *runaway_inlet(const rl_simulation *s) {
    for (size_t o = 0; o < s->plan.opening_count && s->plan.bodies.count == 0; o++) {
        const rl_condition *c = &s->plan.conditions[o];
        if (c->is_inlet && !c->sets_flow &&
            s->record.openings[o].latest.flow_rate > RUNAWAY_FLOW * c->peak_flow)
            return s->plan.opening_names[o];
    }
    return NULL;
}

rl_status rl_monitor_explain(rl_simulation *s) {
    const rl_plasma_tally totals = rl_plasma_totals(s->plasma);
    if (!is_sound(&totals) && runaway_inlet(s)) {
        rl_error_set("the flow through \"%s\" grew without end. A vessel that widens or branches "
                     "can regain more "
                     "pressure than it loses, and then no flow fits these pressures: give that "
                     "inlet a flow rate, or add a resistance",
                     runaway_inlet(s));
    } else if (!is_sound(&totals)) {
        const rl_scene scene = rl_simulation_scene(s);
        const rl_vec3 at = rl_fastest_place(&scene);
        const bool thin = s->plan.plasma.tau < 0.55;
        rl_error_set("the velocity ran away at %s. The likely cause is %s: try %s: %s",
                     rl_format_place(at).text,
                     thin ? "a lattice too coarse for this Reynolds number"
                          : "a flow too fast for the time step",
                     thin ? "lattice.spacing" : "lattice.time_step",
                     (thin ? rl_format_si(0.6 * s->plan.units.length, "m")
                           : rl_format_si(s->plan.units.time / 4, "s"))
                         .text);
    }
    rl_error_prefix("the run diverged at step %lld (t = %s)", (long long)s->clock.step,
                    rl_format_si(rl_simulation_time(s), "s").text);
    return RL_DIVERGED;
}

static int64_t recovery_steps(const rl_simulation *s, double times) {
    return (int64_t)ceil(times / (s->plan.damage.model.f1 * s->plan.units.time));
}

int64_t rl_frozen_stride(const rl_simulation *s) {
    const double travel =
        0.95 * s->plan.units.length / (s->latest.of[RL_PEAK_SPEED] * s->plan.units.time);
    return (int64_t)rl_max(rl_min(travel, (double)recovery_steps(s, 0.01)), 1);
}

int64_t rl_simulation_last_step(const rl_simulation *s) {
    const rl_schedule *schedule = &s->plan.schedule;
    if (schedule->until_steady && s->clock.steady)
        return s->clock.step;
    return schedule->until_steady && s->clock.frozen
               ? s->clock.frozen + recovery_steps(s, LONGEST_FROZEN_RUN)
               : schedule->end;
}

/* The relative change of the mean effective shear over a window, scaled to one recovery time. */
static double shape_change(rl_simulation *s, int64_t window) {
    if (!s->damage || s->plan.damage.steady)
        return 0;
    const rl_scene scene = rl_simulation_scene(s);
    const double before = s->clock.last_effective_shear,
                 now =
                     rl_field_statistics(&scene, rl_scene_find(&scene, "effective_shear")).mean[0];
    s->clock.last_effective_shear = now;
    return now == before ? 0
                         : fabs(now - before) / rl_max(now, before) * (double)recovery_steps(s, 1) /
                               (double)window;
}

static rl_status judge(rl_simulation *s, int64_t window) {
    const rl_schedule *schedule = &s->plan.schedule;
    const rl_scene scene = rl_simulation_scene(s);
    const bool flow_steady =
        rl_record_close_window(&s->record, &scene, !isnan(rl_course_mean_share(&s->plan.course))) <
        schedule->tolerance;
    if (!s->clock.frozen && flow_steady && schedule->may_freeze) {
        RL_TRY(rl_simulation_catch_up(s));
        s->clock.frozen = s->clock.step;
        rl_note(&s->plan.notes,
                "the flow was steady after %s, and from then on only the damage field was computed",
                rl_format_si(rl_simulation_time(s), "s").text);
    } else if (schedule->until_steady && !s->clock.steady) {
        const bool shape_steady =
            shape_change(s, window) < rl_max(schedule->tolerance, STEADY_SHAPE);
        s->clock.steady = shape_steady && (flow_steady || s->clock.frozen) ? s->clock.step : 0;
        /* Cycles take each other's place as they close, once they have begun. */
        const bool in_cycles = s->plan.period > 0 && s->averages.from <= s->clock.step;
        if (schedule->rolling_averages && !in_cycles && !s->clock.steady &&
            s->clock.step < schedule->end)
            rl_averages_restart(s, s->clock.step);
    }
    return RL_OK;
}

/* A window's mean shows only a window or two later that the flow has stopped changing. One that
 * cannot fluctuate, and has no damage to wait for, is therefore judged by its rows too. */
static void judge_by_rows(rl_simulation *s) {
    const rl_schedule *schedule = &s->plan.schedule;
    if (!schedule->until_steady || s->clock.steady || s->clock.step < schedule->window ||
        s->plan.period > 0 || s->suspension || s->bodies || (s->damage && !s->plan.damage.steady))
        return;
    const rl_scene scene = rl_simulation_scene(s);
    if (rl_recent_change(&s->record, &scene, (double)schedule->window * s->plan.units.time) <
        schedule->tolerance)
        s->clock.steady = s->clock.step;
}

static int64_t steps_between_rows(const rl_simulation *s, int64_t window) {
    const rl_schedule *schedule = &s->plan.schedule;
    const int64_t length = s->clock.step > schedule->end ? s->clock.step : schedule->end;
    const int64_t steps = s->plan.period > 0 ? (length < window ? length : window) / ROWS_A_CYCLE
                          : schedule->until_steady ? window / ROWS_A_WINDOW
                                                   : length / HISTORY_ROWS;
    return steps > RL_CONTROL_INTERVAL ? steps : RL_CONTROL_INTERVAL;
}

rl_status rl_monitor_record(rl_simulation *s, int64_t steps) {
    const rl_schedule *schedule = &s->plan.schedule;
    const int64_t window = s->clock.frozen ? recovery_steps(s, SHAPE_WINDOW) : schedule->window;
    const rl_scene scene = rl_simulation_scene(s);
    rl_record_add(&s->record, &scene, steps, &s->latest);
    RL_TRY(rl_averages_add(s, steps));
    const int64_t between = steps_between_rows(s, window);
    const bool row_is_due = rl_clock_has_crossed(
        &s->clock, steps,
        s->damage && between < COSTLY_ROW && !rl_course_varies(&s->plan.course) ? COSTLY_ROW
                                                                                : between);
    if (row_is_due)
        RL_TRY(rl_record_add_row(&s->record, &scene, &s->latest));
    if (!s->clock.frozen &&
        (s->bodies ? rl_clock_has_crossed(&s->clock, steps, between) : row_is_due))
        RL_TRY(rl_record_log(&s->record, &scene));
    if (row_is_due)
        judge_by_rows(s);
    return rl_clock_has_crossed(&s->clock, steps, window) ? judge(s, window) : RL_OK;
}
