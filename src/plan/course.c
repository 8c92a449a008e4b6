#include "plan/course.h"

#include "case/signal_file.h"
#include "case/waveform_period.h"
#include "formats/csv.h"

/* Of the peak. */
static const double LEAST_MEAN = 0.1;

/* Of the length. A jump would otherwise ask for steps without end. */
static const double QUICKEST_PACE = 0.002;

double rl_course_length(const rl_course *course) {
    const rl_waveform *w = &course->waveform;
    return w->is_history ? w->samples[w->count - 1].time : w->period;
}

double rl_course_mean_share(const rl_course *course) {
    if (!rl_course_varies(course))
        return 1;
    const double mean = course->waveform.mean / course->peak;
    return course->waveform.is_history || fabs(mean) < LEAST_MEAN ? NAN : mean;
}

/* The slowest mode of the flow is followed from rest. */
double rl_course_response(const rl_course *course, double friction) {
    enum { STEPS = 2000 };
    const double step = rl_course_length(course) / STEPS, gain = -expm1(-friction * step);
    const double lasting = course->waveform.is_history ? rl_course_share(course, HUGE_VAL)
                                                       : course->waveform.mean / course->peak;
    double flow = 0, most = 0;
    for (int n = 0; n < STEPS; n++) {
        flow += gain * (rl_course_share(course, (n + 0.5) * step) - flow);
        most = rl_max(fabs(flow), most);
    }
    return rl_min(most + fabs(lasting), 1);
}

/* From the mean squares of the value and of its slope, so that the noise of a few rows does not
 * decide. */
static double pace_of(const rl_course *course) {
    double values = 0, slopes = 0;
    const rl_waveform *w = &course->waveform;
    for (const rl_sample *a = w->samples, *b = a + 1; b < w->samples + w->count; a++, b++) {
        values += (rl_square(a->value) + rl_square(b->value)) / 2 * (b->time - a->time);
        slopes += rl_square(b->value - a->value) / (b->time - a->time);
    }
    const double pace =
        rl_max(2 * M_PI * sqrt(values / slopes), QUICKEST_PACE * rl_course_length(course));
    return w->is_history ? pace : rl_min(pace, w->period);
}

/* The shear along a path often ends as it began, and is a history all the same. */
static bool seems_to_repeat(const rl_settings *s, const rl_signal *signal, const rl_waveform *w) {
    const double span = w->samples[w->count - 1].time - w->samples[0].time;
    if (rl_given(s->flow.period) || rl_given(s->run.cycles) || s->run.until >= 0)
        return true;
    return rl_waveform_ends_meet(w) &&
           (signal != &s->flow.shear_rate || s->run.duration.seconds > span * (1 + 1e-6));
}

static void make_history(rl_waveform *w) {
    const double start = w->samples[0].time;
    for (size_t n = 0; n < w->count; n++)
        w->samples[n].time -= start;
    w->is_history = true;
}

static rl_status read_file(const rl_settings *s, const rl_signal *signal, const char *const *names,
                           rl_course *course, rl_notes *notes) {
    rl_waveform *w = &course->waveform;
    RL_TRY(rl_samples_read(signal, names, course->dimension, w, notes));
    const bool repeats = s->flow.repeat < 0 ? seems_to_repeat(s, signal, w) : s->flow.repeat;
    if (repeats)
        RL_TRY(rl_waveform_close(signal->file.text, s->flow.period, w, notes));
    else
        make_history(w);
    course->peak = rl_waveform_extreme(w);
    if (course->peak == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s is zero throughout, so nothing drives the flow: check the column",
                        signal->file.text);
    course->pace = pace_of(course);
    if (s->flow.repeat < 0 && !rl_given(s->flow.period) && !rl_given(s->run.cycles))
        rl_note(notes,
                repeats
                    ? "%s is taken to repeat every %s: if it is a history, set flow.repeat: false"
                    : "%s is taken for a history of %s, after which its last value holds: if it is "
                      "one cycle, set flow.repeat: true",
                course->key, rl_format_si(rl_course_length(course), "s").text);
    return RL_OK;
}

static rl_status check_use(const rl_document *document, const rl_settings *s,
                           const rl_course *course) {
    if (!rl_course_varies(course) && (rl_given(s->flow.period) || s->flow.repeat >= 0))
        return RL_BAD_KEY(document, s->flow.repeat >= 0 ? "flow.repeat" : "flow.period",
                          "this is for a drive under `flow` that is given as a file: remove it");
    if (course->waveform.is_history &&
        (rl_given(s->flow.period) || rl_given(s->run.cycles) || s->run.until >= 0))
        return RL_BAD_KEY(document, "flow.repeat",
                          "a history has no period and no cycles, and never becomes steady: remove "
                          "those keys, or this one");
    if (s->cells.given && rl_given(s->cells.discharge_hematocrit) &&
        isnan(rl_course_mean_share(course)))
        return RL_BAD_KEY(
            document, "cells.discharge_hematocrit",
            "this drive has no lasting mean flow to hold it by: give cells.hematocrit");
    return RL_OK;
}

rl_status rl_course_read(const rl_document *document, rl_settings *s, rl_course *course,
                         rl_notes *notes) {
    const struct {
        rl_signal *signal;
        const char *key;
        const rl_dimension *dimension;
        const char *const *names;
    } drives[] = {
        {&s->flow.mean_velocity, "flow.mean_velocity", &rl_speed, RL_NAMES("mean_velocity")},
        {&s->flow.flow_rate, "flow.flow_rate", &rl_flow_rate, RL_NAMES("flow_rate")},
        {&s->flow.pressure_gradient, "flow.pressure_gradient", &rl_pressure_gradient,
         RL_NAMES("pressure_gradient", "gradient", "dpdx")},
        {&s->flow.shear_rate, "flow.shear_rate", &rl_shear_rate,
         RL_NAMES("shear_rate", "shear", "rate", "g", "dudy")},
        {&s->flow.wall_shear_rate, "flow.wall_shear_rate", &rl_shear_rate,
         RL_NAMES("wall_shear_rate", "shear_rate", "shear", "rate")}};
    for (size_t d = 0; d < RL_COUNT(drives); d++) {
        if (!drives[d].signal->file.text[0])
            continue;
        *course = (rl_course){.key = drives[d].key, .dimension = drives[d].dimension};
        const rl_status status = read_file(s, drives[d].signal, drives[d].names, course, notes);
        if (status != RL_OK)
            return status == RL_BAD_INPUT ? rl_document_blame(document, course->key) : status;
        drives[d].signal->value = course->peak;
    }
    return check_use(document, s, course);
}
