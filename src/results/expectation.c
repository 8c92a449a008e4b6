#include "results/expectation.h"

#include "plasma/memory_limit.h"

/* The windows that a run until steady usually takes: with cells or a period, without, and before
 * its flow is frozen. And the recovery times that the cells' shape then takes. */
static const double FLUCTUATING_WINDOWS = 4, STEADY_WINDOWS = 12, WINDOWS_TO_FREEZE = 14,
                    RECOVERY_TIMES = 12;

/* From a short measurement of this machine's memory, and the shares of it that `rouleau bench`
 * finds on usual hardware. It is good to a factor of two. */
static rl_status estimate_seconds(const rl_simulation *s, double steps, double *seconds) {
    const rl_plan *plan = &s->plan;
    const double plasma_share = 0.7, cost_of_cells = 0.45, cost_of_damage = 12,
                 call_overhead = 1e-6;
    rl_field streams;
    RL_TRY(
        rl_agree(&s->comm, rl_streams_create((size_t)rl_clamp(plan->nodes / s->comm.size, 2e5, 1e6),
                                             plan->plasma.precision, &streams)));
    double rate = rl_streams_rate(&streams, plan->plasma.isa, 0.03);
    rl_field_free(&streams);
    rl_comm_sum(&s->comm, &rate, 1);
    const double hematocrit =
        (double)plan->packing.count * rl_ellipsoid_volume(plan->packing.semi_axes) / plan->nodes;
    const double damage =
        plan->settings.damage.given ? cost_of_damage / plan->choices.damage_every : 0;
    const double flow_steps = plan->schedule.may_freeze
                                  ? rl_min(steps, WINDOWS_TO_FREEZE * (double)plan->schedule.window)
                                  : steps;
    const double frozen_steps =
        (steps - flow_steps) * plan->forecast.peak_speed / rl_unit_speed(&plan->units);
    const double work =
        flow_steps * (1 + 16 * cost_of_cells * hematocrit / plan->choices.move_every + damage) +
        frozen_steps * cost_of_damage;
    *seconds = work * (plan->nodes / (plasma_share * rate) + call_overhead);
    return RL_OK;
}

static double usual_steps(const rl_plan *plan) {
    const rl_schedule *schedule = &plan->schedule;
    if (!schedule->until_steady)
        return (double)schedule->end;
    const bool fluctuates = plan->packing.count > 0 || plan->period > 0;
    const double steps =
        (fluctuates ? FLUCTUATING_WINDOWS : STEADY_WINDOWS) * (double)schedule->window;
    return plan->settings.damage.given
               ? rl_max(steps, RECOVERY_TIMES / (RL_RECOVERY_RATE * plan->units.time))
               : steps;
}

rl_status rl_expect(const rl_simulation *s, int ranks, rl_expectation *expected) {
    *expected = (rl_expectation){.steps = usual_steps(&s->plan), .ranks = ranks};
    RL_TRY(estimate_seconds(s, expected->steps, &expected->seconds));
    return ranks > 0 ? rl_plan_predict_ranks(&s->comm, &s->plan, ranks, &expected->resources)
                     : RL_OK;
}
