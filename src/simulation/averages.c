#include "simulation/averages.h"

enum { BLOCKS = 16, SHORTEST_BLOCK = 768 };

static double cycle_steps(const rl_simulation *s) {
    return s->plan.period > 0 ? (double)s->plan.schedule.window : 0;
}

static rl_status create_fields(const rl_plasma *plasma, rl_blood_means *means) {
    RL_TRY(rl_field_create(plasma->lattice, 3, plasma->options.precision, &means->velocity));
    return rl_field_create(plasma->lattice, 1, plasma->options.precision, &means->occupancy);
}

static rl_status allocate(rl_simulation *s) {
    rl_averages *a = &s->averages;
    RL_TRY(rl_sums_create(s->declared_sums, s, s->plan.period > 0, &a->sums));
    if (s->suspension)
        RL_TRY(create_fields(s->plasma, &a->blood));
    if (s->suspension && s->plan.period > 0)
        RL_TRY(create_fields(s->plasma, &a->whole_blood));
    return RL_OK;
}

rl_status rl_averages_create(rl_simulation *s) {
    s->averages.from = s->plan.schedule.average_from;
    return rl_agree(&s->comm, allocate(s));
}

void rl_averages_free(rl_averages *a) {
    rl_sums_free(&a->sums);
    rl_field_free(&a->blood.velocity);
    rl_field_free(&a->blood.occupancy);
    rl_field_free(&a->whole_blood.velocity);
    rl_field_free(&a->whole_blood.occupancy);
    free(a->blocks.items);
}

static void clear_blood(rl_blood_means *means) {
    if (means->field_samples > 0) {
        rl_field_clear(&means->velocity);
        rl_field_clear(&means->occupancy);
    }
    means->field_samples = 0;
    means->cells = (rl_cell_tally){0};
}

void rl_averages_restart(rl_simulation *s, int64_t step) {
    rl_averages *a = &s->averages;
    a->from = step;
    a->steps = a->whole_steps = a->closed_steps = 0;
    a->blocks.count = 0;
    rl_sums_restart(&a->sums);
    clear_blood(&a->blood);
    clear_blood(&a->whole_blood);
    if (s->record.wall)
        rl_wall_restart_averages(s->record.wall);
    for (int b = 0; b < s->plan.bodies.count; b++)
        rl_body_shear_restart(&s->record.body_shears[b]);
}

static void blend_fields(rl_blood_means *means, const rl_field *velocity, const rl_field *occupancy,
                         double samples) {
    means->field_samples += samples;
    rl_field_blend(&means->velocity, velocity, samples / means->field_samples);
    rl_field_blend(&means->occupancy, occupancy, samples / means->field_samples);
}

void rl_averages_add_fields(rl_simulation *s) {
    const rl_field occupancy = rl_field_component(&s->plasma->load, RL_OCCUPANCY);
    blend_fields(&s->averages.blood, &s->plasma->velocity, &occupancy, 1);
}

/* A start that the case gives is kept, and cycles add up. Otherwise the last one is reported. */
static void close_cycle_if_whole(rl_simulation *s) {
    rl_averages *a = &s->averages;
    if (cycle_steps(s) == 0 || a->steps == 0 || fmod(a->steps, cycle_steps(s)) != 0)
        return;
    const bool keep = rl_period_given(s->plan.settings.run.average_from);
    rl_sums_close_cycle(&a->sums, keep);
    if (!keep)
        clear_blood(&a->whole_blood);
    if (a->blood.field_samples > 0)
        blend_fields(&a->whole_blood, &a->blood.velocity, &a->blood.occupancy,
                     a->blood.field_samples);
    rl_cell_tally_merge(&a->whole_blood.cells, &a->blood.cells);
    clear_blood(&a->blood);
    rl_wall *wall = s->record.wall;
    if (wall)
        rl_wall_close_cycle(wall->sums.items, wall->sums.count, &wall->samples, keep);
    for (int b = 0; b < s->plan.bodies.count; b++) {
        rl_body_shear *shear = &s->record.body_shears[b];
        rl_wall_close_cycle(shear->sums, shear->mesh.points.count, &shear->samples, keep);
    }
    a->whole_steps = a->steps + (keep ? a->whole_steps : 0);
    a->closed_steps += a->steps;
    a->steps = 0;
}

rl_time_span rl_averages_span(const rl_averages *a) {
    if (a->whole_steps > 0)
        return (rl_time_span){.from = (double)a->from + a->closed_steps - a->whole_steps,
                              .steps = a->whole_steps};
    return (rl_time_span){.from = (double)a->from, .steps = a->steps};
}

void rl_averages_tally(const rl_simulation *s, rl_profile *profile, rl_tally *tally) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_blood_means *means = rl_reported_blood(&s->averages);
    *tally = (rl_tally){.steps = rl_averages_span(&s->averages).steps,
                        .field_samples = rl_max(means->field_samples, 1),
                        .cells = means->cells};
    if (tally->cells.samples == 0)
        rl_cell_tally_add(&scene, &tally->cells);
    rl_cell_tally_collect(&s->comm, &tally->cells);
    rl_profile_measure(&scene, rl_cell_tally_fraction(&scene, &tally->cells, 0), profile);
    for (int b = 0; b < profile->count; b++) {
        tally->speed[b] = tally->field_samples * profile->speed[b];
        tally->hematocrit[b] = tally->field_samples * profile->hematocrit[b];
    }
}

/* A run that goes on past its end has longer blocks, so that they stay few. */
static bool is_block_due(const rl_simulation *s, int64_t steps) {
    const rl_schedule *schedule = &s->plan.schedule;
    const rl_averages *a = &s->averages;
    if (s->plan.packing.count == 0 || isfinite(rl_plan_pace(&s->plan)))
        return false;
    const int64_t since = s->clock.step - a->from,
                  planned = schedule->until_steady ? schedule->window : schedule->end - a->from;
    const double closed = a->blocks.count ? a->blocks.items[a->blocks.count - 1].steps : 0;
    return a->steps - closed >=
           rl_max(rl_max((double)planned, (double)since) / BLOCKS - (double)steps, SHORTEST_BLOCK);
}

static rl_status close_block(rl_simulation *s) {
    rl_averages *a = &s->averages;
    rl_profile profile;
    RL_TRY(rl_agree(&s->comm, RL_RESERVE(a->blocks, a->blocks.count + 1)));
    RL_TRY(rl_agree(&s->comm, rl_sums_close_block(&a->sums)));
    rl_averages_tally(s, &profile, &a->blocks.items[a->blocks.count++]);
    return RL_OK;
}

static rl_status sample_walls(rl_simulation *s) {
    if (s->record.wall)
        rl_wall_sample(s->record.wall);
    for (int b = 0; b < s->plan.bodies.count; b++)
        RL_TRY(rl_body_shear_sample(s->bodies, b, &s->record.body_shears[b]));
    return RL_OK;
}

rl_status rl_averages_add(rl_simulation *s, int64_t steps) {
    rl_averages *a = &s->averages;
    const bool is_averaged = s->clock.step > a->from;
    if (is_averaged)
        a->steps += (double)steps;
    RL_TRY(rl_sums_add(&a->sums, s,
                       &(rl_interval){.steps = (double)steps,
                                      .is_averaged = is_averaged,
                                      .cycle = cycle_steps(s),
                                      .phase = a->steps}));
    if (is_averaged && !s->clock.frozen &&
        rl_clock_has_crossed(&s->clock, steps, s->plan.schedule.wall_every))
        RL_TRY(sample_walls(s));
    close_cycle_if_whole(s);
    return is_block_due(s, steps) ? close_block(s) : RL_OK;
}

/* A longer run moves the start of its averages. What is already in them cannot be taken out, and
 * what is past cannot be put in. */
void rl_averages_reconcile(rl_simulation *s) {
    const int64_t asked = s->plan.schedule.average_from;
    close_cycle_if_whole(s);
    if (asked == s->averages.from || s->plan.schedule.rolling_averages)
        return;
    if (asked >= s->clock.step)
        rl_averages_restart(s, asked);
    else if (s->averages.from > s->clock.step)
        rl_averages_restart(s, s->clock.step);
}
