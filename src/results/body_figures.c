/* The loads on each body, and the pump that the bodies make. */
#include "results/subjects.h"

#include "results/flow_sums.h"

static bool has_bodies(const rl_evidence *e) {
    return rl_is_sound(e) && e->s->bodies;
}

static size_t each_body(const rl_simulation *s) {
    return (size_t)s->plan.bodies.count;
}

enum { FORCE, MOMENT = FORCE + 3, POWER = MOMENT + 3, LOAD_PARTS };

static rl_status sample_loads(const rl_simulation *s, double *values) {
    for (size_t b = 0; b < each_body(s); b++, values += LOAD_PARTS) {
        const rl_body_load *load = &s->bodies->state[b].latest;
        for (int k = 0; k < 3; k++) {
            values[FORCE + k] = load->force.at[k];
            values[MOMENT + k] = load->torque.at[k];
        }
        values[POWER] = load->power;
    }
    return RL_OK;
}

/* In lattice units. */
static const rl_sum LOADS = {
    .name = "body_loads",
    .reduction = RL_SUM_MEAN,
    .parts = {"force_x", "force_y", "force_z", "moment_x", "moment_y", "moment_z", "power"},
    .items = each_body,
    .sample = sample_loads};

enum { MEAN_SHEAR, GREATEST_SHEAR, SHEAR_PARTS };

/* A body keeps the time averages of its points. */
static rl_status sample_shears(const rl_simulation *s, double *values) {
    for (int b = 0; b < s->plan.bodies.count; b++, values += SHEAR_PARTS) {
        const rl_body_shear *shear = &s->record.body_shears[b];
        RL_SCOPED rl_wall_value *points = NULL;
        RL_TRY(
            rl_body_shear_values(s->bodies, b, shear, rl_unit_pressure(&s->plan.units), &points));
        const rl_wall_totals totals = rl_wall_totals_of(&shear->mesh, points);
        values[MEAN_SHEAR] = totals.mean;
        values[GREATEST_SHEAR] = totals.greatest;
    }
    return RL_OK;
}

static const rl_sum SHEARS = {.name = "body_shears",
                              .reduction = RL_SUM_FINAL,
                              .parts = {"mean", "greatest"},
                              .items = each_body,
                              .sample = sample_shears};

/* The force or the moment, in SI. */
static rl_vec3 load_vector(const rl_evidence *e, int first) {
    const rl_units *u = &e->plan->units;
    rl_vec3 vector;
    for (int k = 0; k < 3; k++)
        vector.at[k] = rl_summed(e, &LOADS, e->item, first + k);
    return rl_scale(first == FORCE ? rl_unit_force(u) : rl_unit_energy(u), vector);
}

static rl_status components(const rl_evidence *e, rl_numbers *numbers) {
    const rl_vec3 vector = load_vector(e, e->part);
    for (int k = 0; k < 3; k++)
        RL_TRY(RL_APPEND(*numbers, vector.at[k]));
    return RL_OK;
}

static double torque(const rl_evidence *e) {
    const rl_motion *motion = &e->plan->bodies.each[e->item].motion;
    return motion->turns ? -copysign(1, motion->rate) * rl_dot(load_vector(e, MOMENT), motion->axis)
                         : NAN;
}

static double power_of(const rl_evidence *e, size_t body) {
    return rl_summed(e, &LOADS, body, POWER) * rl_unit_energy(&e->plan->units) /
           e->plan->units.time;
}

static double power(const rl_evidence *e) {
    return power_of(e, e->item);
}

static size_t body_count(const rl_evidence *e) {
    return each_body(e->s);
}

static const char *body_name(const rl_evidence *e) {
    return rl_plan_body_name(e->plan, (int)e->item);
}

static const rl_figure BODY[] = {{"bodies.*.force", "Force of the fluid on it", "N", RL_TIME_MEAN,
                                  .sum = &LOADS, .part = FORCE, .list = components},
                                 {"bodies.*.moment", "Moment of that about its centre", "N m",
                                  RL_TIME_MEAN, .sum = &LOADS, .part = MOMENT, .list = components},
                                 {"bodies.*.torque", "Driving torque", "N m", RL_TIME_MEAN,
                                  RL_LISTED, .sum = &LOADS, .number = torque},
                                 {"bodies.*.power", "Driving power", "W", RL_TIME_MEAN, RL_LISTED,
                                  .sum = &LOADS, .number = power},
                                 {"bodies.*.wall_shear_mean", "Wall shear, mean", "Pa",
                                  RL_TIME_MEAN, RL_LISTED, .sum = &SHEARS, .part = MEAN_SHEAR},
                                 {"bodies.*.wall_shear_max", "Wall shear, greatest", "Pa",
                                  RL_TIME_MEAN, RL_LISTED, .sum = &SHEARS, .part = GREATEST_SHEAR},
                                 {0}};

const rl_subject rl_body_figures = {
    .figures = BODY, .applies = has_bodies, .items = body_count, .name = body_name};

static double shaft_power(const rl_evidence *e) {
    double total = 0;
    for (size_t b = 0; b < body_count(e); b++)
        total += power_of(e, b);
    return total;
}

static double head(const rl_evidence *e) {
    return -rl_mean_pressure_drop(e);
}

/* From the first opening's pressure, since a common level would count the small imbalance of flow.
 */
static double hydraulic_power(const rl_evidence *e) {
    const double level = rl_summed(e, &rl_opening_sum, 0, RL_OPENING_PRESSURE);
    double total = 0;
    for (size_t o = 0; o < e->plan->opening_count; o++)
        total -= (rl_summed(e, &rl_opening_sum, o, RL_OPENING_PRESSURE) - level) *
                 rl_mean_opening_flow(e, o);
    return e->s->openings ? total : NAN;
}

static double efficiency(const rl_evidence *e) {
    return hydraulic_power(e) / shaft_power(e);
}

static const rl_figure PUMP[] = {{"flow.head", "Head", "Pa", RL_TIME_MEAN, RL_HEADLINE, RL_IN_MMHG,
                                  .sum = &rl_opening_sum, .number = head},
                                 {"flow.shaft_power", "Power that drives the bodies", "W",
                                  RL_TIME_MEAN, RL_HEADLINE, .sum = &LOADS, .number = shaft_power},
                                 {"flow.hydraulic_power", "Hydraulic power", "W", RL_TIME_MEAN,
                                  RL_LISTED, .sum = &rl_opening_sum, .number = hydraulic_power},
                                 {"flow.efficiency", "Efficiency", "", RL_TIME_MEAN, RL_LISTED,
                                  RL_IN_PERCENT, .sum = &LOADS, .also = &rl_opening_sum,
                                  .number = efficiency},
                                 {0}};

const rl_subject rl_pump_figures = {.figures = PUMP, .applies = has_bodies};
