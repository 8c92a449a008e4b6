#include "simulation/damage_step.h"

/* A tracer in a steady flow is followed for at most this many times the vessel's volume over its
 * flow. */
static const double MOST_WASHES = 12;

static double washing_steps(const rl_plan *plan) {
    return plan->geometry->survey.volume / (plan->forecast.flow_rate * plan->units.time);
}

/* A running average starts short and lengthens, so that it soon forgets the start from rest. */
static double samples_of_ambient(const rl_simulation *s) {
    const rl_damage_options *o = &s->damage->options;
    if (o->steady)
        return (double)(s->clock.step - s->averages.from) / o->interval;
    return rl_min(o->ambient_steps, (double)s->clock.step / 4) / o->interval;
}

void rl_damage_sample_flow(rl_simulation *s) {
    if (!s->clock.frozen && (!s->plan.damage.steady || s->clock.step > s->averages.from))
        rl_damage_sense(s->damage, samples_of_ambient(s));
}

static rl_status restore_load(rl_simulation *s) {
    return s->suspension ? rl_agree(&s->comm, rl_suspension_load(s->suspension)) : RL_OK;
}

rl_status rl_damage_step(rl_simulation *s) {
    const rl_plan *plan = &s->plan;
    const double steps = (double)(s->clock.step - s->clock.damage_step),
                 tracers = plan->settings.damage.tracers;
    const bool first = s->clock.damage_step == 0;
    s->clock.damage_step = s->clock.step;
    if (s->suspension)
        rl_cells_take_damage(&s->damage->options,
                             (double)rl_packing_red_count(&plan->packing) *
                                 rl_ellipsoid_volume(plan->packing.semi_axes) / plan->nodes,
                             s->suspension);
    if (plan->damage.steady)
        return RL_OK;
    rl_damage_advance(s->damage, steps, s->clock.damage_turns++);
    RL_TRY(restore_load(s));
    if (!s->tracers)
        return RL_OK;
    if (first && s->openings && s->bodies)
        RL_TRY(rl_tracers_prime(s->tracers, tracers, plan->nodes / washing_steps(plan)));
    RL_TRY(rl_tracers_release(s->tracers,
                              s->openings ? rl_min(tracers * steps / washing_steps(plan), tracers)
                                          : first * tracers));
    return rl_tracers_advance(s->tracers, steps, s->clock.step);
}

static rl_status solve_steady(rl_simulation *s) {

    RL_TRY(rl_damage_solve_steady(s->damage));
    if (!s->tracers)
        return RL_OK;
    s->tracers->departed.count = 0;
    s->tracers->totals = (rl_tracer_totals){0};
    const double begun = rl_now();
    RL_TRY(rl_tracers_release(s->tracers, s->plan.settings.damage.tracers));
    RL_TRY(rl_tracers_advance(s->tracers, rl_min(MOST_WASHES * washing_steps(&s->plan), 1e12),
                              INT64_MAX));
    RL_TRY(rl_tracers_give_up(s->tracers));
    s->seconds[RL_TRACERS] += rl_now() - begun;
    return RL_OK;
}

rl_status rl_simulation_catch_up(rl_simulation *s) {
    if (!s->damage)
        return RL_OK;
    const double begun = rl_now(), tracing = s->seconds[RL_TRACERS];
    const bool behind = s->clock.damage_step < s->clock.step;
    if (behind || s->plan.damage.steady) {
        rl_plasma_refresh_velocity(s->plasma);
        if (behind)
            rl_damage_sample_flow(s);
        if (s->plan.damage.steady &&
            s->clock.step <= s->averages.from + s->damage->options.interval)
            rl_damage_sense(s->damage, 1);
        RL_TRY(restore_load(s));
    }
    if (behind)
        RL_TRY(rl_damage_step(s));
    if (s->plan.damage.steady)
        RL_TRY(solve_steady(s));
    s->seconds[RL_DAMAGE] += rl_now() - begun - (s->seconds[RL_TRACERS] - tracing);
    s->frozen_seconds += rl_now() - begun;
    return RL_OK;
}
