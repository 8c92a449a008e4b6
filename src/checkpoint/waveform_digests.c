#include "checkpoint/waveform_digests.h"

#include "checkpoint/identity.h"
#include "checkpoint/waveforms.h"

/* Of the peak. A digest has nine digits. */
static const double SAME_DIGEST = 1e-8;

/* The mean distance of the log from a waveform, over its swing: an opening follows its own within
 * the first, and the second is beyond doubt. */
static const double FOLLOWS_WITHIN = 0.005, ANOTHER_WAVEFORM = 0.05;

/* Another period counts if it brings the log this many times nearer. */
static const double CLEARLY_BETTER = 4;

/* The periods that are tried, over the case's; and the shift of phase from one to the next, in
 * cycles, which is coarser only in a run of more than a few hundred. */
static const double WIDEST_RATIO = 8, PHASE_STEP = 1e-3, MOST_TRIALS = 1e6;

enum {
    FEWEST_ROWS = 4,
    MOST_ROWS = 128, /* a little over a cycle */
    READING_LAG = 3  /* the most steps by which an opening's reading is old */
};

typedef struct {
    rl_sample rows[MOST_ROWS]; /* the latest first */
    size_t count;
    double lag, swing;
} logged_signal;

/* From the later half of the run, in case its ramp was another. Beyond a resistance the pressure is
 * higher by that times the inflow; the log does not tell that beyond a compliance. */
static logged_signal read_log(const rl_simulation *s, size_t opening) {
    const rl_condition *c = &s->plan.conditions[opening];
    const rl_scene scene = rl_simulation_scene(s);
    const size_t width = rl_log_width(&s->record, &scene);
    const double step = s->plan.units.time,
                 from = rl_max((double)s->plan.schedule.ramp * step, scene.time / 2);
    logged_signal logged = {.lag = READING_LAG * step};
    for (size_t row = s->record.log.count / width;
         row > 0 && logged.count < MOST_ROWS && c->compliance == 0; row--) {
        const double *values = s->record.log.items + (row - 1) * width;
        const double time = values[0], flow = values[1 + 2 * opening],
                     pressure = values[2 + 2 * opening];
        if (time > from)
            logged.rows[logged.count++] = (rl_sample){
                .time = time, .value = c->sets_flow ? flow : pressure + c->resistance * flow};
    }
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t n = 0; n < c->signal.count; n++) {
        low = rl_min(low, c->signal.samples[n].value);
        high = rl_max(high, c->signal.samples[n].value);
    }
    /* A ripple on a steady value is lost in the errors of reading that value. */
    logged.swing = rl_max(high - low, fabs(rl_waveform_extreme(&c->signal)) / 4);
    return logged;
}

/* From the waveform with `ratio` times its period. */
static double distance(const logged_signal *logged, const rl_waveform *waveform, double ratio) {
    double sum = 0;
    for (const rl_sample *row = logged->rows; row < logged->rows + logged->count; row++) {
        const double early = rl_waveform_at(waveform, (row->time - logged->lag) / ratio),
                     late = rl_waveform_at(waveform, row->time / ratio);
        sum += fabs(row->value - rl_clamp(row->value, rl_min(early, late), rl_max(early, late)));
    }
    return sum / ((double)logged->count * logged->swing);
}

/* A period under two of the log's intervals would be the alias of a longer one. */
static double best_ratio(const logged_signal *logged, const rl_waveform *waveform) {
    const double cycles = rl_max(logged->rows[0].time / waveform->period, 1),
                 span = 2 * log(WIDEST_RATIO);
    const double interval =
        (logged->rows[0].time - logged->rows[logged->count - 1].time) / (double)(logged->count - 1);
    const int trials = (int)rl_min(span * cycles / PHASE_STEP, MOST_TRIALS);
    double best = 1, least = distance(logged, waveform, 1);
    for (int n = 0; n <= trials; n++) {
        const double ratio = exp(span * n / trials) / WIDEST_RATIO,
                     found = distance(logged, waveform, ratio);
        if (found < least && ratio * waveform->period > 2 * interval) {
            best = ratio;
            least = found;
        }
    }
    return best;
}

static rl_status check_opening(const rl_simulation *s, size_t opening,
                               const rl_waveform_digest *was, const char *path) {
    const rl_condition *condition = &s->plan.conditions[opening];
    const rl_waveform *is = &condition->signal;
    const logged_signal logged = read_log(s, opening);
    const double off =
        logged.count >= FEWEST_ROWS && logged.swing > 0 ? distance(&logged, is, 1) : 0;
    if (off > FOLLOWS_WITHIN) {
        const double ratio = best_ratio(&logged, is), then = distance(&logged, is, ratio);
        if (then < FOLLOWS_WITHIN && CLEARLY_BETTER * then < off)
            return RL_ERROR(RL_BAD_INPUT,
                            "the waveform has a period of %.4g s, but %s was written with one of "
                            "about %.3g s: " RL_REMEDY_FOR_A_MISFIT,
                            is->period, path, ratio * is->period);
    }
    const double harmonic = cabs(rl_waveform_harmonic(is, 1)),
                 within = SAME_DIGEST * fabs(rl_waveform_extreme(is));
    if (was->rows != (double)is->count || fabs(is->mean - was->mean) > within ||
        fabs(harmonic - was->first_harmonic) > within)
        return RL_ERROR(RL_BAD_INPUT,
                        "the waveform has %zu rows, the mean %.9g %s and the first harmonic %.9g, "
                        "but %s was written with %.0f, %.9g and %.9g: " RL_REMEDY_FOR_A_MISFIT,
                        is->count, is->mean, rl_waveform_unit(condition), harmonic, path, was->rows,
                        was->mean, was->first_harmonic);
    if (off > ANOTHER_WAVEFORM)
        return RL_ERROR(RL_BAD_INPUT,
                        "the waveform is %.0f %% of its swing away from what %s logged, so its "
                        "period, phase or shape is another: " RL_REMEDY_FOR_A_MISFIT,
                        100 * off, path);
    return RL_OK;
}

rl_status rl_waveform_digests_check(const rl_document *document, const rl_simulation *s,
                                    const char *path, const char *identity) {
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        rl_waveform_digest digest;
        if (rl_has_own_waveform(&s->plan, o) &&
            rl_identity_digest(identity, s->plan.opening_names[o], &digest) &&
            check_opening(s, o, &digest, path) != RL_OK)
            return rl_document_blame(document, rl_waveform_key(&s->plan, o).text);
    }
    return RL_OK;
}
