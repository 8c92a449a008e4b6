#include "plan/twin.h"

#include "plan/rewriting.h"

#include <string.h>

/* The hematocrit of the blood that the continuum's defaults are for, and how far from it goes
 * without a note. */
static const double WHOLE_BLOOD = 0.45, NEAR_WHOLE_BLOOD = 0.075;

static bool is_pressure_inlet(const rl_condition *c) {
    return c->is_inlet && !c->sets_flow;
}

/* Whether the flow rate depends on the viscosity. */
static bool is_driven_by_pressure(const rl_plan *plan) {
    if (plan->opening_count == 0)
        return !rl_plan_holds_speed(plan) && plan->forecast.flow_rate != 0;
    bool inlet = false, outlet = false;
    for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count;
         c++) {
        inlet = inlet || is_pressure_inlet(c);
        outlet = outlet || (!c->is_inlet && !c->sets_flow);
    }
    return inlet && outlet;
}

rl_status rl_twin_check(const rl_document *document, const rl_plan *plan, rl_notes *notes) {
    const rl_settings *s = &plan->settings;
    if (plan->packing.count == 0)
        return RL_BAD_KEY(document, "cells",
                          "a comparison sets blood with cells beside a continuum, and this case "
                          "has none: give cells.hematocrit");
    if (!s->damage.given)
        return RL_BAD_KEY(document, "damage",
                          "a comparison is of damage, and this turns it off: remove it");
    if (is_driven_by_pressure(plan) && isfinite(rl_plan_pace(plan)))
        return RL_BAD_KEY(
            document, plan->opening_count > 0 ? "openings" : plan->course.key,
            "the continuum must have the same flow rate at every moment, and pressures that vary "
            "would give it another: drive the flow by its flow_rate or mean_velocity");
    const double hematocrit =
        rl_given_or(rl_starting_hematocrit(&s->cells), rl_highest_inlet_hematocrit(s));
    if (!(s->continuum.given && rl_given(s->continuum.viscosity)) &&
        !(fabs(hematocrit - WHOLE_BLOOD) <= NEAR_WHOLE_BLOOD))
        rl_note(notes,
                "the continuum is whole blood, of about %.0f %% cells, whatever the case's "
                "hematocrit: for another, give continuum.viscosity",
                100 * WHOLE_BLOOD);
    return RL_OK;
}

static rl_status remove_key(rl_document *document, const char *path) {
    return rl_entry_find(document->root, path) ? rl_document_set(document, path, "null") : RL_OK;
}

/* The section moves whole, so that a message still has the line of its keys. */
static rl_status replace_fluid(rl_document *document) {
    RL_TRY(rl_document_set(document, "fluid", "null"));
    rl_entry *fluid = rl_entry_find(document->root, "fluid"),
             *continuum = rl_entry_find(document->root, "continuum");
    if (continuum && continuum->kind == RL_MAPPING) {
        char *key = fluid->key;
        fluid->key = continuum->key;
        continuum->key = key;
    }
    return RL_OK;
}

static rl_path opening_key(const rl_plan *plan, size_t entry, const char *key) {
    const char *name =
        ((const rl_opening_settings *)plan->settings.openings.items)[entry].name.text;
    return strchr(name, '.') ? rl_path_format("openings.%zu.%s", entry, key)
                             : rl_path_format("openings.%s.%s", name, key);
}

static rl_status match_flow(const rl_plan *plan, const rl_twin_basis *basis,
                            rl_document *document) {
    if (rl_course_varies(&plan->course))
        return rl_document_set(document, "flow.repeat",
                               plan->course.waveform.is_history ? "false" : "true");
    if (!is_driven_by_pressure(plan))
        return RL_OK;
    if (plan->opening_count == 0)
        return rl_rewrite_quantity(document, "flow.flow_rate", basis->flow_rate, rl_flow_rate.si);
    for (size_t o = 0; o < plan->opening_count; o++)
        if (is_pressure_inlet(&plan->conditions[o]))
            RL_TRY(rl_rewrite_quantity(
                document, opening_key(plan, plan->opening_entries[o], "flow_rate").text,
                basis->opening_flows[o], rl_flow_rate.si));
    return RL_OK;
}

static rl_status match_times(const rl_plan *plan, const rl_twin_basis *basis,
                             rl_document *document) {
    RL_TRY(rl_rewrite_steps_as_seconds(plan, document));
    RL_TRY(
        rl_rewrite_quantity(document, "lattice.inertia_factor", plan->choices.inertia_factor, ""));
    return rl_rewrite_quantity(document, "run.duration", basis->duration, "s");
}

rl_status rl_twin_make(const rl_plan *plan, const rl_twin_basis *basis, rl_document *document) {
    static const char *const of_cells[] = {"cells",
                                           "lattice.time_step",
                                           "lattice.tau",
                                           "damage.every",
                                           "damage.ambient_time",
                                           "output.trajectories",
                                           "output.trajectories_every"};
    RL_TRY(match_times(plan, basis, document));
    for (size_t n = 0; n < RL_COUNT(of_cells); n++)
        RL_TRY(remove_key(document, of_cells[n]));
    for (size_t e = 0; e < plan->settings.openings.count; e++)
        RL_TRY(remove_key(document, opening_key(plan, e, "hematocrit").text));
    RL_TRY(replace_fluid(document));
    RL_TRY(match_flow(plan, basis, document));
    RL_TRY(rl_document_set(document, "damage.load", "stress"));
    RL_TRY(rl_document_set(document, "damage.solve", plan->damage.steady ? "steady" : "transient"));
    return rl_rewrite_quantity(document, "damage.viscosity", plan->settings.damage.viscosity,
                               rl_viscosity.si);
}
