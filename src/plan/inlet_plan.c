#include "plan/inlet_plan.h"

#include "plan/cell_ways.h"
#include "plan/validity.h"
#include "suspension/feeder.h"

/* The share by which a feeder's whole number of cells may miss its hematocrit without a note. */
static const double NOTED_ROUNDING = 0.1;

static rl_path key_of(const char *opening) {
    return rl_path_format("openings.%s.hematocrit", opening);
}

static rl_status check_entries(const rl_document *document, const rl_plan *plan) {
    const rl_opening_settings *entries = plan->settings.openings.items;
    for (size_t e = 0; e < plan->settings.openings.count; e++) {
        const rl_path key = key_of(entries[e].name.text);
        if (!rl_given(entries[e].hematocrit))
            continue;
        if (rl_switched_on(entries[e].closed))
            return RL_BAD_KEY(document, key.text, "nothing enters a closed opening: remove this");
        if (!plan->settings.cells.given)
            return RL_BAD_KEY(document, key.text,
                              "the case has no cells: add `cells: {}`, or remove this");
        if (entries[e].hematocrit > 0 && rl_plan_placed_cells(plan)->items)
            return RL_BAD_KEY(document, key.text,
                              "no cells enter a vessel whose cells are placed: remove this, or "
                              "give cells.hematocrit instead of their places");
    }
    return RL_OK;
}

static rl_status check_roles(const rl_document *document, const rl_plan *plan) {
    const bool has_usual = rl_given(rl_starting_hematocrit(&plan->settings.cells)) ||
                           rl_plan_placed_cells(plan)->items;
    for (size_t o = 0; o < plan->opening_count; o++)
        if (rl_given(plan->conditions[o].hematocrit) && !plan->conditions[o].is_inlet)
            return RL_BAD_KEY(document, key_of(plan->opening_names[o]).text,
                              "this opening is an outlet, whose hematocrit is a result: remove "
                              "this, or give `role: inlet` if blood enters here");
    for (size_t o = 0; o < plan->opening_count && plan->settings.cells.given && !has_usual; o++)
        if (!rl_given(plan->conditions[o].hematocrit) && plan->conditions[o].is_inlet)
            return RL_BAD_KEY(document, rl_path_format("openings.%s", plan->opening_names[o]).text,
                              "this inlet has no hematocrit: give it one, 0 %% for plasma, or give "
                              "cells.hematocrit for all such inlets");
    return RL_OK;
}

double rl_mixed_hematocrit(const rl_plan *plan, double usual) {
    double cells = 0, flow = 0, sum = 0, inlets = 0;
    for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count; c++)
        if (c->is_inlet) {
            cells += rl_max(c->expected_flow, 0) * rl_given_or(c->hematocrit, usual);
            flow += rl_max(c->expected_flow, 0);
            sum += rl_given_or(c->hematocrit, usual);
            inlets++;
        }
    if (flow > 0)
        return cells / flow;
    return inlets > 0 ? sum / inlets : usual;
}

static void note_rounding(rl_plan *plan, size_t inlet, double hematocrit) {
    const double volume = rl_cap_section(&plan->geometry->openings.items[inlet]) /
                          rl_square(plan->grid.spacing) *
                          rl_feeder_length(rl_suspension_cutoff(&plan->suspension)),
                 cells = hematocrit * volume / rl_ellipsoid_volume(plan->packing.semi_axes);
    if (fabs(round(cells) - cells) > NOTED_ROUNDING * cells)
        rl_note(
            &plan->notes,
            "the feeder of %s holds %.0f cells, so its tube hematocrit is %.2g %% and not %.2g %%",
            plan->opening_names[inlet], round(cells), 100 * hematocrit * round(cells) / cells,
            100 * hematocrit);
}

rl_status rl_inlet_plan_make(const rl_document *document, rl_plan *plan) {
    RL_TRY(check_entries(document, plan));
    RL_TRY(check_roles(document, plan));
    if (plan->packing.count == 0)
        return RL_OK;
    rl_suspension_options *o = &plan->suspension;
    const double usual = rl_starting_hematocrit(&plan->settings.cells),
                 to_tube = rl_given(plan->settings.cells.discharge_hematocrit)
                               ? RL_TUBE_OVER_DISCHARGE
                               : 1;
    RL_SCOPED double *inlets = NULL;
    RL_TRY(RL_NEW(inlets, plan->opening_count));
    for (size_t n = 0; n < plan->opening_count; n++) {
        const rl_condition *c = &plan->conditions[n];
        inlets[n] = c->is_inlet ? rl_given_or(to_tube * c->hematocrit, usual) : NAN;
    }
    if (!rl_given(usual) && !rl_plan_placed_cells(plan)->items)
        o->kinds[0].fraction = rl_mixed_hematocrit(plan, 0);
    RL_TRY(rl_cell_ways_make(document, inlets, plan));
    RL_TRY(rl_validity_note(plan));
    for (size_t n = 0; n < plan->opening_count; n++)
        if (plan->conditions[n].hematocrit > 0)
            note_rounding(plan, n, inlets[n]);
    if (rl_plan_placed_cells(plan)->items)
        return RL_OK;
    const rl_territory *t = plan->packing.territory;
    rl_packing_count(&plan->packing, o->kinds, o->kind_count, t ? t->mean : o->kinds[0].fraction,
                     rl_plan_free_nodes(plan) * (t ? t->share : 1));
    /* A count of zero would mean that none will come either. */
    if (plan->packing.count == 0)
        plan->packing.count = 1;
    return RL_OK;
}
