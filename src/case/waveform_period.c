#include "case/waveform_period.h"

#include "base/format.h"

/* Rows are evenly spaced within this share of a step. Of a waveform's range: its last value is the
 * same as its first within the second share, and near enough to need no note within the third. */
static const double EVEN = 0.05, SAME_VALUE = 1e-4, NEAR_VALUE = 0.01;

static double range_of(const rl_waveform *w) {
    double range = 0;
    for (size_t n = 0; n < w->count; n++)
        range = rl_max(range, fabs(w->samples[n].value - w->samples[0].value));
    return range;
}

bool rl_waveform_ends_meet(const rl_waveform *w) {
    return fabs(w->samples[w->count - 1].value - w->samples[0].value) <= SAME_VALUE * range_of(w);
}

rl_status rl_waveform_close(const char *path, double period, rl_waveform *w, rl_notes *notes) {
    const rl_sample first = w->samples[0], last = w->samples[w->count - 1];
    const double span = last.time - first.time, step = span / (double)(w->count - 1);
    bool even = true;
    for (size_t n = 0; n < w->count; n++)
        even = even && fabs(w->samples[n].time - first.time - (double)n * step) < EVEN * step;
    const bool closed = rl_waveform_ends_meet(w);
    w->period = period;
    if (isnan(period))
        w->period = closed ? span : span + step;
    if (w->period < span * (1 - 1e-6))
        return RL_ERROR(RL_BAD_INPUT, "%s covers %s, more than the period: give one period of it",
                        path, rl_format_si(span, "s").text);
    if (isnan(period) && !closed && !even)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s does not end as it begins, so its period is not clear: repeat the "
                        "first value in a last row, or give a `period`",
                        path);
    if (isnan(period) && !closed)
        rl_note(notes,
                "%s does not end as it begins, so its period is taken as one step more than it "
                "covers: %s",
                path, rl_format_si(w->period, "s").text);
    const bool overlaps = w->period < span * (1 + 1e-6);
    if (overlaps && fabs(last.value - first.value) > NEAR_VALUE * range_of(w))
        rl_note(notes,
                "%s does not end as it begins, so its first row stands for its last, which is a "
                "period later",
                path);
    w->count -= overlaps;
    w->mean = creal(rl_waveform_harmonic(w, 0));
    return RL_OK;
}
