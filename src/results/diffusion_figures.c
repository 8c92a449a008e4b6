/* How the red cells that are followed wander across a straight periodic vessel. */
#include "results/subjects.h"

/* In units of strain. A cell has forgotten a collision after a few. */
static const double LAG_STRAIN = 5;

enum { DIFFUSIVITY, ERROR };

static bool follows_in_shear(const rl_simulation *s) {
    return s->plan.schedule.trajectory_every > 0 && !s->openings &&
           s->plan.geometry->survey.straight && s->plan.forecast.shear_rate > 0 &&
           s->plan.packing.count > 1;
}

static bool applies(const rl_evidence *e) {
    return rl_is_sound(e) && follows_in_shear(e->s);
}

static int64_t lag_of(const rl_plan *plan) {
    const int64_t every = plan->schedule.trajectory_every;
    return every *
           llround(rl_max(
               LAG_STRAIN / (plan->forecast.shear_rate * plan->units.time * (double)every), 1));
}

static size_t each_axis(const rl_simulation *s) {
    return follows_in_shear(s) ? 3 : 0;
}

static rl_status sample(const rl_simulation *s, double *values) {
    rl_diffusivity found;
    RL_TRY(rl_trajectories_diffusivity(&s->comm, &s->trajectories, s->averages.from,
                                       lag_of(&s->plan), &found));
    for (int k = 0; k < 3; k++, values += 2) {
        values[DIFFUSIVITY] = found.mean.at[k] / s->plan.units.time;
        values[ERROR] = found.error.at[k] / s->plan.units.time;
    }
    return RL_OK;
}

static const rl_sum SPREADING = {.name = "spreading",
                                 .reduction = RL_SUM_FINAL,
                                 .parts = {"diffusivity", "error"},
                                 .items = each_axis,
                                 .sample = sample};

static size_t axis_count(const rl_evidence *e) {
    return each_axis(e->s);
}

static const char *axis_across(const rl_evidence *e) {
    static const char *const names[] = {"x", "y", "z"};
    return (int)e->item == e->plan->grid.flow_axis ? NULL : names[e->item];
}

static double lag(const rl_evidence *e) {
    return (double)lag_of(e->plan) * e->plan->units.time;
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    if (isnan(rl_summed(e, &SPREADING, 0, DIFFUSIVITY)))
        rl_note(notes,
                "there is no diffusivity, since no red cell was followed for %.3g s of the "
                "averaging time: run for longer",
                2 * lag(e));
}

static const rl_figure DIFFUSION[] = {{"cells.diffusion.*.diffusivity", "Shear-induced diffusivity",
                                       "m2/s", RL_TIME_MEAN, RL_LISTED, .sum = &SPREADING,
                                       .part = DIFFUSIVITY, .error_part = ERROR},
                                      {"cells.diffusion.*.lag", "From this lag to twice it", "s",
                                       RL_SETTING, RL_LISTED, .number = lag},
                                      {0}};

const rl_subject rl_diffusion_figures = {.figures = DIFFUSION,
                                         .applies = applies,
                                         .items = axis_count,
                                         .name = axis_across,
                                         .remark = remark};
