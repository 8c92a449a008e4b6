#include "plan/conditions.h"

#include "base/format.h"
#include "case/signal_file.h"
#include "formats/csv.h"
#include "plan/opening_match.h"
#include "plan/shares.h"

static const rl_opening_settings *entries_of(const rl_plan *plan) {
    return plan->settings.openings.items;
}

static rl_path key_of(const rl_opening_settings *entry, const char *key) {
    return rl_path_format("openings.%s%s%s", entry->name.text, *key ? "." : "", key);
}

static rl_status read_waveform(const rl_opening_settings *entry, const rl_signal *signal,
                               rl_plan *plan, rl_waveform *waveform) {
    if (signal == &entry->flow_rate)
        return rl_waveform_read(signal, RL_NAMES("flow_rate", "flow", "q"), &rl_flow_rate,
                                entry->period, waveform, &plan->notes);
    if (signal == &entry->mean_velocity)
        return rl_waveform_read(signal, RL_NAMES("mean_velocity", "velocity", "speed", "u", "v"),
                                &rl_speed, entry->period, waveform, &plan->notes);
    return rl_waveform_read(signal, RL_NAMES("pressure", "p"), &rl_pressure, entry->period,
                            waveform, &plan->notes);
}

static rl_status read_signal(const rl_document *document, rl_plan *plan,
                             const rl_opening_settings *entry, rl_waveform *waveform) {
    const rl_signal *signal = &entry->pressure;
    const char *key = "pressure";
    if (rl_signal_given(&entry->flow_rate)) {
        signal = &entry->flow_rate;
        key = "flow_rate";
    } else if (rl_signal_given(&entry->mean_velocity)) {
        signal = &entry->mean_velocity;
        key = "mean_velocity";
    }
    waveform->mean = rl_given_or(signal->value, 0);
    if (!signal->file.text[0])
        return RL_OK;
    const rl_status status = read_waveform(entry, signal, plan, waveform);
    if (status != RL_OK)
        return status == RL_BAD_INPUT ? rl_document_blame(document, key_of(entry, key).text)
                                      : status;
    if (plan->period > 0 && fabs(waveform->period / plan->period - 1) > 1e-4)
        return RL_BAD_KEY(document, key_of(entry, key).text,
                          "its period is %s, and an earlier waveform's is %s: make them equal",
                          rl_format_si(waveform->period, "s").text,
                          rl_format_si(plan->period, "s").text);
    waveform->period = plan->period = plan->period > 0 ? plan->period : waveform->period;
    return RL_OK;
}

static rl_status add_condition(const rl_document *document, rl_plan *plan, size_t index) {
    const rl_opening_settings *entry = &entries_of(plan)[index];
    const rl_cap *cap = &plan->geometry->openings.items[plan->opening_count];
    plan->opening_names[plan->opening_count] = entry->name.text;
    plan->opening_entries[plan->opening_count] = index;
    rl_condition *condition = &plan->conditions[plan->opening_count++];
    *condition = (rl_condition){.sets_flow = rl_opening_sets_flow(entry),
                                .share = rl_given_or(entry->share, 0),
                                .hematocrit = entry->hematocrit,
                                .fluctuations = rl_given_or(entry->fluctuations, 0),
                                .resistance = rl_given_or(entry->resistance, 0),
                                .compliance = rl_given_or(entry->compliance, 0),
                                .distal_resistance = rl_given_or(entry->distal_resistance, 0)};
    condition->profile = entry->profile >= 0 ? (rl_inflow_profile)entry->profile
                                             : RL_WOMERSLEY; /* which is parabolic if steady */
    RL_TRY(read_signal(document, plan, entry, &condition->signal));
    if (rl_signal_given(&entry->mean_velocity)) {
        condition->signal.mean *= rl_cap_section(cap);
        for (size_t n = 0; n < condition->signal.count; n++)
            condition->signal.samples[n].value *= rl_cap_section(cap);
    }
    return RL_OK;
}

rl_status rl_conditions_make(const rl_document *document, rl_plan *plan) {
    const size_t entries = plan->settings.openings.count;
    RL_TRY(RL_NEW(plan->conditions, entries));
    RL_TRY(RL_NEW(plan->opening_names, entries));
    RL_TRY(RL_NEW(plan->opening_entries, entries));
    RL_TRY(rl_openings_match(document, plan));
    for (size_t e = 0; e < entries; e++)
        if (!rl_opening_is_closed(&entries_of(plan)[e]))
            RL_TRY(add_condition(document, plan, e));
    RL_TRY(rl_shares_resolve(document, plan));
    bool has_pressure = false;
    for (size_t o = 0; o < plan->opening_count; o++)
        has_pressure = has_pressure || !plan->conditions[o].sets_flow;
    if (plan->opening_count < 2 || !has_pressure)
        return RL_BAD_KEY(document, "openings",
                          "flow needs two openings, and one of them must take what the others "
                          "leave: give an outlet a pressure or a resistance");
    return RL_OK;
}
