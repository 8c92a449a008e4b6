#include "base/waveform.h"

#include <math.h>

/* Any sample of the endless repetition, from -count on. */
static rl_sample sample_at(const rl_waveform *w, ptrdiff_t index) {
    const ptrdiff_t count = (ptrdiff_t)w->count, periods = (index + count) / count - 1;
    const rl_sample sample = w->samples[index - periods * count];
    return (rl_sample){sample.time + (double)periods * w->period, sample.value};
}

static double slope_at(const rl_waveform *w, ptrdiff_t index) {
    const rl_sample before = sample_at(w, index - 1), here = sample_at(w, index),
                    after = sample_at(w, index + 1);
    const double behind = here.time - before.time, ahead = after.time - here.time;
    const double left = (here.value - before.value) / behind,
                 right = (after.value - here.value) / ahead;
    return left * right > 0
               ? 3 * (behind + ahead) / ((behind + 2 * ahead) / left + (2 * behind + ahead) / right)
               : 0;
}

/* The last sample at or before a time, or else the first. */
static ptrdiff_t sample_before(const rl_waveform *w, double time) {
    ptrdiff_t low = 0, high = (ptrdiff_t)w->count;
    while (high - low > 1) {
        const ptrdiff_t middle = (low + high) / 2;
        *(w->samples[middle].time <= time ? &low : &high) = middle;
    }
    return low;
}

static double history_at(const rl_waveform *w, double time) {
    const rl_sample *a = &w->samples[sample_before(w, time)], *b = a + 1;
    if (time <= a->time || b == w->samples + w->count)
        return a->value;
    return a->value + (b->value - a->value) * (time - a->time) / (b->time - a->time);
}

double rl_waveform_at(const rl_waveform *w, double time) {
    if (w->is_history)
        return history_at(w, time);
    if (w->period == 0)
        return w->mean;
    time -= w->period * floor((time - w->samples[0].time) / w->period);
    const ptrdiff_t low = sample_before(w, time), high = low + 1;
    const rl_sample a = sample_at(w, low), b = sample_at(w, high);
    const double span = b.time - a.time, t = (time - a.time) / span;
    return a.value + t * t * (3 - 2 * t) * (b.value - a.value) +
           span * t * (1 - t) * ((1 - t) * slope_at(w, low) - t * slope_at(w, high));
}

double rl_waveform_extreme(const rl_waveform *w) {
    double extreme = 0;
    for (size_t n = 0; n < w->count; n++)
        if (fabs(w->samples[n].value) > fabs(extreme))
            extreme = w->samples[n].value;
    return extreme;
}

double complex rl_waveform_harmonic(const rl_waveform *w, int k) {
    enum { POINTS = 4096 };
    double complex sum = 0;
    for (int n = 0; n < POINTS; n++)
        sum += rl_waveform_at(w, w->period * n / POINTS) * cexp(-2 * M_PI * I * k * n / POINTS);
    return sum * (k == 0 ? 1 : 2) / POINTS;
}
