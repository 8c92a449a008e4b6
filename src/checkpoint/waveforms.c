#include "checkpoint/waveforms.h"

#include "checkpoint/identity.h"
#include "checkpoint/state_columns.h"

/* Of the period, and of the peak. The same table in other units differs only by rounding. */
static const double SAME_WITHIN = 1e-9;

bool rl_has_own_waveform(const rl_plan *plan, size_t opening) {
    return plan->conditions[opening].signal.period > 0 && plan->conditions[opening].share == 0;
}

rl_path rl_waveform_key(const rl_plan *plan, size_t opening) {
    const rl_opening_settings *entry = rl_plan_opening_entry(plan, opening);
    const char *key = "pressure";
    if (rl_signal_given(&entry->flow_rate))
        key = "flow_rate";
    else if (rl_signal_given(&entry->mean_velocity))
        key = "mean_velocity";
    return rl_path_format("openings.%s.%s", entry->name.text, key);
}

static const char OF_DRIVE[] = "waveform_of_drive";

static rl_path group_of(size_t opening) {
    return rl_path_format("waveform_%zu", opening);
}

/* Loading gives `waveform` new samples, which the caller frees. */
static rl_status transfer(const char *group, rl_waveform *waveform, rl_archive *archive) {
    static const rl_column cycle[] = {REALS(rl_waveform, "period", period), {0}};
    static const rl_column samples[] = {
        REALS(rl_sample, "time", time), REALS(rl_sample, "value", value), {0}};
    const rl_path cycle_name = rl_path_format("%s/cycle", group),
                  samples_name = rl_path_format("%s/samples", group);
    RL_TRY(rl_archive_struct(
        archive,
        &(rl_table){.name = cycle_name.text, .columns = cycle, .row_size = sizeof *waveform},
        waveform));
    void *rows = waveform->samples;
    const rl_status status = rl_archive_table(
        archive,
        &(rl_table){.name = samples_name.text, .columns = samples, .row_size = sizeof(rl_sample)},
        &rows, &waveform->count);
    waveform->samples = rows;
    return status;
}

rl_status rl_waveforms_save(const rl_plan *plan, rl_archive *archive) {
    for (size_t o = 0; o < plan->opening_count; o++) {
        rl_waveform waveform = plan->conditions[o].signal;
        if (rl_has_own_waveform(plan, o))
            RL_TRY(transfer(group_of(o).text, &waveform, archive));
    }
    rl_waveform drive = plan->course.waveform;
    return rl_course_varies(&plan->course) ? transfer(OF_DRIVE, &drive, archive) : RL_OK;
}

static rl_status compare(const rl_waveform *is, const rl_waveform *was, const char *unit,
                         const char *path) {
    const double in_time =
                     SAME_WITHIN * (is->is_history ? is->samples[is->count - 1].time : was->period),
                 in_value = SAME_WITHIN * fabs(rl_waveform_extreme(was));
    if (is->is_history != (was->period == 0))
        return RL_ERROR(
            RL_BAD_INPUT,
            "this is now taken for a %s, but %s was written with the other: set flow.repeat: %s",
            is->is_history ? "history and not a cycle" : "cycle and not a history", path,
            is->is_history ? "true" : "false");
    if (fabs(is->period - was->period) > in_time)
        return RL_ERROR(RL_BAD_INPUT,
                        "the waveform has a period of %.10g s, but %s was written with one of "
                        "%.10g s: " RL_REMEDY_FOR_A_MISFIT,
                        is->period, path, was->period);
    if (is->count != was->count)
        return RL_ERROR(RL_BAD_INPUT,
                        "the waveform has %zu rows in a period, but %s was written with "
                        "%zu: " RL_REMEDY_FOR_A_MISFIT,
                        is->count, path, was->count);
    for (size_t n = 0; n < is->count; n++) {
        const rl_sample now = is->samples[n], before = was->samples[n];
        if (fabs(now.time - before.time) > in_time)
            return RL_ERROR(RL_BAD_INPUT,
                            "the waveform has a row at the time %.10g s, but %s was written with "
                            "that row at %.10g s: " RL_REMEDY_FOR_A_MISFIT,
                            now.time, path, before.time);
        if (fabs(now.value - before.value) > in_value)
            return RL_ERROR(RL_BAD_INPUT,
                            "at %.10g s the waveform gives %.10g %s, but %s was written with "
                            "%.10g %s: " RL_REMEDY_FOR_A_MISFIT,
                            now.time, now.value, unit, path, before.value, unit);
    }
    return RL_OK;
}

static rl_status check(const char *group, const rl_waveform *waveform, const char *unit,
                       rl_archive *archive) {
    rl_waveform stored = {0};
    if (H5Lexists(archive->h5.file, group, H5P_DEFAULT) == 0)
        return RL_OK;
    rl_status status = transfer(group, &stored, archive);
    if (status == RL_OK)
        status = compare(waveform, &stored, unit, archive->h5.path.text);
    free(stored.samples);
    return status;
}

static rl_status blame(rl_status status, const rl_document *document, const char *key) {
    return status == RL_BAD_INPUT ? rl_document_blame(document, key) : status;
}

rl_status rl_waveforms_check(const rl_document *document, const rl_plan *plan,
                             rl_archive *archive) {
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_condition *c = &plan->conditions[o];
        if (rl_has_own_waveform(plan, o))
            RL_TRY(blame(check(group_of(o).text, &c->signal, rl_waveform_unit(c), archive),
                         document, rl_waveform_key(plan, o).text));
    }
    const rl_course *course = &plan->course;
    if (!rl_course_varies(course))
        return RL_OK;
    return blame(check(OF_DRIVE, &course->waveform, course->dimension->si, archive), document,
                 course->key);
}
