/* The flow as a whole, and the shear on the wall. */
#include "results/subjects.h"

#include "results/flow_sums.h"
#include "results/reynolds.h"

static const double NOTED_MASS_CORRECTION = 0.01;

/* A flow that goes to and fro may have next to no mean. This share of its mean size then stands in.
 */
static const double LEAST_THROUGHFLOW = 0.1;

static bool is_periodic(const rl_evidence *e) {
    return e->plan->opening_count == 0;
}

static double gradient(const rl_evidence *e) {
    return is_periodic(e) ? rl_summed(e, &rl_flow_sum, 0, RL_MEAN_GRADIENT) : NAN;
}

static double relative_viscosity(const rl_evidence *e) {
    const rl_survey *survey = &e->plan->geometry->survey;
    const double viscosity = e->plan->settings.fluid.viscosity;
    const double share = rl_course_mean_share(&e->plan->course);
    if (e->s->bodies || survey->wall_area == 0 || isnan(share))
        return NAN;
    if (e->plan->geometry->options.shape == RL_COUETTE)
        return rl_mean_couette_stress(e) / (viscosity * fabs(share) * e->plan->forecast.shear_rate);
    const double resistance =
        survey->resistance_is_exact ? survey->resistance : e->s->plasma_resistance;
    return gradient(e) / (rl_mean_flow_rate(e) * viscosity * resistance);
}

static double wall_shear_balance(const rl_evidence *e) {
    const rl_survey *survey = &e->plan->geometry->survey;
    if (e->s->bodies || isnan(rl_course_mean_share(&e->plan->course)))
        return NAN;
    if (e->plan->geometry->options.shape == RL_COUETTE)
        return rl_mean_couette_stress(e);
    return survey->straight ? fabs(gradient(e)) * survey->volume / survey->wall_area : NAN;
}

static double mach(const rl_evidence *e) {
    return sqrt(3) * rl_summed(e, &rl_flow_sum, 0, RL_MEAN_PEAK_SPEED) /
           rl_unit_speed(&e->plan->units);
}

static double average_from(const rl_evidence *e) {
    return e->span.steps > 0 ? e->span.from * e->plan->units.time : NAN;
}

/* The first reading may stand for a few steps before the start. */
static double average_to(const rl_evidence *e) {
    const double last = rl_min(e->span.from + e->span.steps, (double)e->s->clock.step);
    return e->span.steps > 0 ? last * e->plan->units.time : NAN;
}

enum { REFUND, FLOW_SIZE };

static size_t with_throughflow(const rl_simulation *s) {
    return s->plan.geometry->survey.wall_area > 0 &&
           (s->openings || s->plan.forecast.flow_rate != 0);
}

static rl_status sample_mass(const rl_simulation *s, double *values) {
    const rl_units *u = &s->plan.units;
    values[REFUND] =
        s->plasma->state.refund * s->plasma->walls.weight * rl_unit_volume(u) / u->time;
    values[FLOW_SIZE] = fabs(s->latest.of[RL_FLOW_RATE]);
    return RL_OK;
}

static const rl_sum MASS = {.name = "mass",
                            .reduction = RL_SUM_MEAN,
                            .parts = {"refund", "flow_size"},
                            .items = with_throughflow,
                            .sample = sample_mass};

static double mass_correction(const rl_evidence *e) {
    return fabs(rl_summed(e, &MASS, 0, REFUND)) /
           rl_max(fabs(rl_mean_flow_rate(e)),
                  LEAST_THROUGHFLOW * rl_summed(e, &MASS, 0, FLOW_SIZE));
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    if (mass_correction(e) > NOTED_MASS_CORRECTION && isfinite(mass_correction(e)))
        rl_note(notes,
                "walls%s %s %.1f %% of the flow, which was made good evenly over the wall "
                "(flow.mass_correction). Flow rates within the vessel may be off by as much: use a "
                "finer lattice.spacing",
                e->s->bodies ? " and bodies" : "",
                rl_summed(e, &MASS, 0, REFUND) < 0 ? "made" : "lost", 100 * mass_correction(e));
}

static const rl_figure FLOW[] = {
    {"flow.relative_viscosity", "Relative viscosity", "", RL_TIME_MEAN, RL_HEADLINE,
     .sum = &rl_flow_sum, .number = relative_viscosity, .has_error = true, .noted_drift = 0.02},
    {"flow.flow_rate", "Flow rate", "m3/s", RL_TIME_MEAN, RL_HEADLINE, RL_IN_LITRES_A_MINUTE,
     .sum = &rl_flow_sum, .part = RL_MEAN_FLOW_RATE},
    {"flow.mean_velocity", "Mean velocity", "m/s", RL_TIME_MEAN, RL_LISTED, .sum = &rl_flow_sum,
     .also = &rl_opening_sum, .number = rl_mean_velocity},
    {"flow.peak_velocity", "Peak velocity", "m/s", RL_TIME_MEAN, RL_LISTED, .sum = &rl_flow_sum,
     .part = RL_MEAN_PEAK_SPEED},
    {"lattice.mach", "Mach number", "", RL_TIME_MEAN, RL_LISTED, .sum = &rl_flow_sum,
     .number = mach, .needs_own_flow = true},
    {"flow.pressure_gradient", "Pressure gradient", "Pa/m", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_flow_sum, .number = gradient, .has_error = true},
    {"flow.wall_shear_balance", "Wall shear from the balance of forces", "Pa", RL_TIME_MEAN,
     .sum = &rl_flow_sum, .number = wall_shear_balance},
    {"flow.reynolds", "Reynolds number", "", RL_TIME_MEAN, RL_LISTED, .sum = &rl_opening_sum,
     .also = &rl_peak_flow_sum, .number = rl_measured_reynolds, .needs_own_flow = true},
    {"flow.mass_correction", "Mass made good, over the flow", "", RL_TIME_MEAN, RL_LISTED,
     RL_IN_PERCENT, .sum = &MASS, .also = &rl_flow_sum, .number = mass_correction,
     .needs_own_flow = true},
    {"flow.average_from", "Averaged from", "s", RL_FINAL, RL_LISTED, .number = average_from},
    {"flow.average_to", "Averaged to", "s", RL_FINAL, RL_LISTED, .number = average_to},
    {0}};

const rl_subject rl_flow_figures = {.figures = FLOW, .applies = rl_is_sound, .remark = remark};

enum { MEAN, LEAST, GREATEST, OSCILLATION };

static size_t with_wall(const rl_simulation *s) {
    return s->record.wall != NULL;
}

/* The wall keeps the time averages of its points. */
static rl_status sample_wall(const rl_simulation *s, double *values) {
    RL_SCOPED rl_wall_value *points = NULL;
    RL_TRY(rl_wall_values(s->record.wall, rl_unit_pressure(&s->plan.units), &points));
    const rl_wall_totals totals = rl_wall_totals_of(&s->record.wall->mesh, points);
    values[MEAN] = totals.mean;
    values[LEAST] = totals.least;
    values[GREATEST] = totals.greatest;
    values[OSCILLATION] = s->plan.period > 0 ? totals.oscillation : NAN;
    return RL_OK;
}

static const rl_sum WALL_SHEAR = {.name = "wall_shear",
                                  .reduction = RL_SUM_FINAL,
                                  .parts = {"mean", "least", "greatest", "oscillation"},
                                  .items = with_wall,
                                  .sample = sample_wall};

static const rl_figure WALL[] = {{"flow.wall_shear_mean", "Wall shear, mean", "Pa", RL_TIME_MEAN,
                                  RL_HEADLINE, .sum = &WALL_SHEAR, .part = MEAN},
                                 {"flow.wall_shear_min", "Wall shear, least", "Pa", RL_TIME_MEAN,
                                  RL_LISTED, .sum = &WALL_SHEAR, .part = LEAST},
                                 {"flow.wall_shear_max", "Wall shear, greatest", "Pa", RL_TIME_MEAN,
                                  RL_LISTED, .sum = &WALL_SHEAR, .part = GREATEST},
                                 {"flow.osi_mean", "Oscillatory shear index, mean", "",
                                  RL_TIME_MEAN, RL_LISTED, .sum = &WALL_SHEAR, .part = OSCILLATION},
                                 {0}};

const rl_subject rl_wall_figures = {.figures = WALL, .applies = rl_is_sound};
