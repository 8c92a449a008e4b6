#include "simulation/flow_averages.h"

rl_status rl_flow_averages_create(rl_simulation *s) {
    const rl_settings *settings = &s->plan.settings;
    for (int p = -1; rl_flow_is_averaged(settings) && p < rl_phase_count(settings); p++) {
        RL_TRY(RL_APPEND(
            s->flow_means,
            (rl_flow_means){.phase = p < 0 ? 0 : settings->averages.phases[p],
                            .repeats = p < 0 ? 0 : rl_given_or(settings->averages.repeats, 1)}));
        RL_TRY(rl_field_create(s->lattice, RL_MEAN_COMPONENTS, s->plan.plasma.precision,
                               &s->flow_means.items[p + 1].sums));
    }
    return RL_OK;
}

void rl_flow_averages_free(rl_simulation *s) {
    for (size_t n = 0; n < s->flow_means.count; n++)
        rl_field_free(&s->flow_means.items[n].sums);
    free(s->flow_means.items);
}

/* Of the waveforms or the strokes; or else the turns of the slowest body from where it was drawn.
 */
static double cycles_at(const rl_plan *plan, double step) {
    if (plan->period > 0)
        return step * plan->units.time / plan->period;
    double turns = HUGE_VAL;
    for (const rl_body *body = plan->bodies.each; body < plan->bodies.each + plan->bodies.count;
         body++)
        if (body->motion.rate != 0)
            turns = rl_min(fabs(rl_motion_angle(&body->motion, step)) / (2 * M_PI), turns);
    return turns;
}

static bool is_due(const rl_simulation *s, const rl_flow_means *means) {
    if (means->repeats == 0)
        return s->clock.step % s->plan.schedule.means_every == 0;
    const double step = (double)s->clock.step;
    return floor(means->repeats * (cycles_at(&s->plan, step + 0.5) - means->phase)) >
           floor(means->repeats * (cycles_at(&s->plan, step - 0.5) - means->phase));
}

static void add_run(const rl_scene *scene, const rl_flow_means *means, const rl_run *run) {
    rl_run_moments moments;
    rl_plasma_moments(scene->plasma, run, &moments);
    for (int i = 0; i < run->count; i++)
        if (!rl_bodies_cover(scene->bodies, rl_run_start(run) + i))
            rl_flow_means_add(means, rl_run_start(run) + i,
                              (double[]){moments.velocity[0][i], moments.velocity[1][i],
                                         moments.velocity[2][i],
                                         rl_scene_pressure(scene, moments.density[i], run, i) /
                                             rl_unit_pressure(&scene->units)});
}

/* Each cycle takes the place of the last, unless the case says when averages start. */
void rl_flow_averages_sample(rl_simulation *s) {
    const rl_averages *a = &s->averages;
    const double since = (double)a->from +
                         (rl_period_given(s->plan.settings.run.average_from) ? 0 : a->closed_steps);
    for (rl_flow_means *means = s->flow_means.items;
         means < s->flow_means.items + s->flow_means.count; means++) {
        if (s->clock.step <= a->from || !is_due(s, means))
            continue;
        if (means->since != since) {
            rl_field_clear(&means->sums);
            means->samples = 0;
            means->since = since;
        }
        const rl_scene scene = rl_simulation_scene(s);
#pragma omp parallel for schedule(static)
        for (size_t r = 0; r < s->lattice->runs.count; r++)
            add_run(&scene, means, &s->lattice->runs.items[r]);
        means->samples++;
    }
}
