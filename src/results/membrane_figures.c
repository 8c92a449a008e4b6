/* How a membrane moves, from the rows of the log; and how it would without fluid. */
#include "results/subjects.h"

#include <complex.h>

static bool has_membrane(const rl_evidence *e) {
    return rl_is_sound(e) && e->plan->bodies.membrane;
}

static const char *membrane_name(const rl_evidence *e) {
    return rl_plan_body_name(e->plan, e->plan->bodies.elastic);
}

/* The rows of the log that span the averaging time, and where the membrane is in each. */
typedef struct {
    const double *first, *last; /* null if there are none */
    size_t width, column;
} stretch;

static stretch averaged_rows(const rl_evidence *e) {
    const rl_record *record = &e->s->record;
    const double step = e->plan->units.time;
    stretch rows = {.width = rl_log_width(record, &e->scene)};
    rows.column = rows.width - RL_MEMBRANE_VALUES;
    if (record->log.count == 0)
        return rows;
    rows.last = record->log.items + record->log.count - rows.width;
    while (e->s->averages.whole_steps > 0 && rows.last > record->log.items &&
           rows.last[0] > (e->span.from + e->span.steps + RL_CONTROL_INTERVAL) * step)
        rows.last -= rows.width;
    rows.first = rows.last;
    while (rows.first > record->log.items && rows.first[0] > e->span.from * step)
        rows.first -= rows.width;
    return rows;
}

typedef struct {
    double mean, half_range;
    double complex harmonic; /* at the rim's frequency */
} swing;

static double rim_rate(const rl_evidence *e) {
    return e->plan->bodies.each[e->plan->bodies.elastic].motion.rate / e->plan->units.time;
}

/* By the trapezoidal rule. */
static swing swing_of(const rl_evidence *e, int place) {
    const stretch rows = averaged_rows(e);
    const size_t width = rows.width, column = rows.column + (size_t)place;
    const double *first = rows.first, *last = rows.last;
    if (!last)
        return (swing){.mean = NAN, .half_range = NAN, .harmonic = NAN};
    swing found = {.mean = last[column]};
    double low = last[column], high = low, sum = 0;
    for (const double *row = first; row < last; row += width)
        sum += (row[width] - row[0]) * (row[column] + row[width + column]) / 2;
    if (first < last)
        found.mean = sum / (last[0] - first[0]);
    for (const double *row = first; row < last; row += width) {
        low = rl_min(row[column], low);
        high = rl_max(row[column], high);
        found.harmonic +=
            (row[width] - row[0]) * (row[column] - found.mean) * cexp(-I * rim_rate(e) * row[0]);
    }
    found.half_range = (high - low) / 2;
    return found;
}

static double mean(const rl_evidence *e) {
    return swing_of(e, e->part).mean;
}

static double amplitude(const rl_evidence *e) {
    return swing_of(e, e->part).half_range;
}

/* Ring by ring, so that it may pass half a cycle. */
static double lag(const rl_evidence *e) {
    if (!(rim_rate(e) > 0) || isnan(mean(e)))
        return NAN;
    double total = 0;
    for (int place = 1; place <= e->part; place++)
        total += carg(swing_of(e, place - 1).harmonic * conj(swing_of(e, place).harmonic));
    return total / (2 * M_PI);
}

static double contact_force(const rl_evidence *e) {
    const stretch rows = averaged_rows(e);
    const size_t impulse = rows.column + RL_MEMBRANE_PLACES;
    if (!rows.last)
        return NAN;
    return rows.first < rows.last
               ? (rows.last[impulse] - rows.first[impulse]) / (rows.last[0] - rows.first[0])
               : 0;
}

static size_t modes(const rl_simulation *s) {
    return s->plan.bodies.membrane ? RL_DRY_MODES : 0;
}

enum { FREQUENCY, FLEXIBILITY, DRY_PARTS };

static rl_status sample_dry_response(const rl_simulation *s, double *values) {
    const rl_membrane_design *d = &s->plan.membrane;
    const rl_units *u = &s->plan.units;
    rl_dry_response dry;
    RL_TRY(rl_agree(&s->comm, rl_plate_respond(&d->plate, &dry)));
    values[FLEXIBILITY] = dry.flexibility * u->length / (d->modulus * rl_unit_pressure(u));
    for (size_t m = 0; m < RL_DRY_MODES; m++)
        values[DRY_PARTS * m + FREQUENCY] =
            dry.frequencies[m] * sqrt(d->modulus / d->density) / (2 * M_PI * u->time);
    return RL_OK;
}

static const rl_sum DRY = {.name = "dry_response",
                           .reduction = RL_SUM_FINAL,
                           .parts = {"frequency", "flexibility"},
                           .items = modes,
                           .sample = sample_dry_response};

static rl_status dry_frequencies(const rl_evidence *e, rl_numbers *frequencies) {
    for (size_t m = 0; m < RL_DRY_MODES; m++)
        RL_TRY(RL_APPEND(*frequencies, rl_summed(e, &DRY, m, FREQUENCY)));
    return RL_OK;
}

enum { RIM, MIDDLE, TIP };

static const rl_figure FIGURES[] = {
    {"bodies.*.dry_frequencies", "A membrane's six lowest frequencies without fluid", "Hz",
     RL_SETTING, .sum = &DRY, .list = dry_frequencies},
    {"bodies.*.dry_flexibility", "Its tip's deflection under a pressure", "m/Pa", RL_SETTING,
     .sum = &DRY, .part = FLEXIBILITY},
    {"bodies.*.contact_force", "Force of its contacts with the wall", "N", RL_TIME_MEAN,
     .number = contact_force},
    {"bodies.*.rim.mean", "Displacement of its rim", "m", RL_TIME_MEAN, .part = RIM,
     .number = mean},
    {"bodies.*.rim.amplitude", "Half the range of that", "m", RL_GREATEST, .part = RIM,
     .number = amplitude},
    {"bodies.*.rim.lag", "Its first harmonic's lag behind the rim's", "cycles", RL_TIME_MEAN,
     .part = RIM, .number = lag},
    {"bodies.*.middle.mean", "Displacement of its middle", "m", RL_TIME_MEAN, .part = MIDDLE,
     .number = mean},
    {"bodies.*.middle.amplitude", "Half the range of that", "m", RL_GREATEST, .part = MIDDLE,
     .number = amplitude},
    {"bodies.*.middle.lag", "Its first harmonic's lag behind the rim's", "cycles", RL_TIME_MEAN,
     .part = MIDDLE, .number = lag},
    {"bodies.*.tip.mean", "Displacement of its tip", "m", RL_TIME_MEAN, .part = TIP,
     .number = mean},
    {"bodies.*.tip.amplitude", "Half the range of that", "m", RL_GREATEST, .part = TIP,
     .number = amplitude},
    {"bodies.*.tip.lag", "Its first harmonic's lag behind the rim's", "cycles", RL_TIME_MEAN,
     .part = TIP, .number = lag},
    {0}};

const rl_subject rl_membrane_figures = {
    .figures = FIGURES, .applies = has_membrane, .name = membrane_name};
