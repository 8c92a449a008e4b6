#include "results/flow_figures.h"

#include "analysis/pries.h"
#include "analysis/statistics.h"
#include "checkpoint/checkpoint.h"
#include "formats/text_file.h"
#include "results/body_figures.h"
#include "results/damage_figures.h"

static void put_periodic_flow(const rl_simulation *s, const rl_readings *mean, json_t *summary) {
    const rl_plan *plan = &s->plan;
    const rl_survey *survey = &plan->geometry->survey;
    const double viscosity = plan->settings.fluid.viscosity,
                 length = rl_grid_period(&plan->grid) * plan->grid.spacing;
    const double flow_rate = mean->of[RL_FLOW_RATE], gradient = mean->of[RL_PRESSURE_GRADIENT];

    rl_json_put_real(summary, "flow.mean_velocity", flow_rate * length / survey->volume);

    rl_json_put_real(summary, "flow.pressure_gradient", gradient);
    if (s->bodies) {
        rl_json_put_real(summary, "flow.reynolds", rl_plan_reynolds(plan));
    } else if (plan->geometry->options.shape == RL_COUETTE) {
        const double rate = plan->forecast.shear_rate,
                     stress = mean->of[RL_WALL_POWER] / (rate * survey->volume);
        rl_json_put_real(summary, "flow.relative_viscosity", stress / (viscosity * rate));
        rl_json_put_real(summary, "flow.wall_shear_balance", stress);
        rl_json_put_real(summary, "flow.reynolds", rl_plan_reynolds(plan));
    } else if (survey->wall_area > 0) {
        const double resistance =
            survey->resistance_is_exact ? survey->resistance : s->plasma_resistance;
        rl_json_put_real(summary, "flow.relative_viscosity",
                         gradient / (flow_rate * viscosity * resistance));
        if (survey->straight)
            rl_json_put_real(summary, "flow.wall_shear_balance",
                             fabs(gradient) * survey->volume / survey->wall_area);
        rl_json_put_real(summary, "flow.reynolds",
                         fabs(flow_rate) / survey->narrowest_area * survey->narrowest_width *
                             plan->settings.fluid.density / viscosity);
    }
}

static void put_open_flow(const rl_simulation *s, json_t *summary) {
    const rl_plan *plan = &s->plan;
    double flow[2] = {0}, work[2] = {0}, area[2] = {0}; /* of outlets and of inlets */
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_passage mean =
            rl_opening_mean(&s->record.opening_averages[o], s->record.average.count);
        const rl_cap *cap = &plan->geometry->openings.items[o];
        json_t *entry = rl_json_opening(summary, "flow", plan->opening_names[o]);
        rl_json_put_real(entry, "flow_rate", mean.flow_rate);
        rl_json_put_real(entry, "pressure", mean.pressure);
        rl_json_put_real(entry, "radius", rl_cap_radius(cap));
        flow[plan->conditions[o].is_inlet] += mean.flow_rate;
        work[plan->conditions[o].is_inlet] += mean.pressure * rl_cap_section(cap);
        area[plan->conditions[o].is_inlet] += rl_cap_section(cap);
    }
    rl_json_put_real(summary, "flow.mean_velocity", flow[1] / area[1]);
    rl_json_put_real(summary, "flow.pressure_drop", work[1] / area[1] - work[0] / area[0]);
    rl_json_put_real(summary, "flow.reynolds", rl_plan_reynolds(plan));
    const rl_scene scene = rl_simulation_scene(s);
    rl_json_put_real(summary, "flow.imbalance", rl_record_imbalance(&s->record, &scene));
    if (plan->period > 0 && s->clock.step >= 2 * plan->schedule.window)
        rl_json_put_real(summary, "flow.cycle_change", s->record.last_change);
}

static rl_status put_wall_shear(const rl_simulation *s, json_t *summary) {
    const rl_wall_mesh *mesh = &s->record.wall->mesh;
    RL_SCOPED rl_wall_value *values = NULL;
    RL_TRY(rl_wall_values(s->record.wall, rl_unit_pressure(&s->plan.units), &values));
    const rl_wall_totals totals = rl_wall_totals_of(mesh, values);
    rl_json_put_real(summary, "flow.wall_shear_mean", totals.mean);
    rl_json_put_real(summary, "flow.wall_shear_min", totals.least);
    rl_json_put_real(summary, "flow.wall_shear_max", totals.greatest);
    if (s->plan.period > 0)
        rl_json_put_real(summary, "flow.osi_mean", totals.oscillation);
    return RL_OK;
}

static rl_status put_flow(const rl_simulation *s, const rl_readings *mean, json_t *summary) {
    rl_json_put_real(summary, "lattice.mach",
                     sqrt(3) * mean->of[RL_PEAK_SPEED] / rl_unit_speed(&s->plan.units));
    rl_json_put_real(summary, "flow.flow_rate", mean->of[RL_FLOW_RATE]);
    rl_json_put_real(summary, "flow.peak_velocity", mean->of[RL_PEAK_SPEED]);
    if (s->openings)
        put_open_flow(s, summary);
    else
        put_periodic_flow(s, mean, summary);
    if (s->record.average.count > 0)
        rl_json_put_real(summary, "flow.average_from",
                         (double)s->record.average_from * s->plan.units.time);
    return s->record.wall ? put_wall_shear(s, summary) : RL_OK;
}

/* For one vessel that divides in two. */
static void put_phase_separation(const rl_simulation *s, double discharge, json_t *summary) {
    const rl_plan *plan = &s->plan;
    double diameter[3], flow[3];
    size_t inlet = 0, inlets = 0;
    for (size_t o = 0; o < 3; o++) {
        diameter[o] = 2 * sqrt(rl_cap_section(&plan->geometry->openings.items[o]) / M_PI);
        flow[o] =
            rl_opening_mean(&s->record.opening_averages[o], s->record.average.count).flow_rate;
        inlet = plan->conditions[o].is_inlet ? o : inlet;
        inlets += plan->conditions[o].is_inlet;
    }
    for (size_t n = 1; inlets == 1 && n <= 2; n++) {
        const size_t a = (inlet + n) % 3, b = (inlet + 3 - n) % 3;
        rl_json_put_real(rl_json_opening(summary, "reference", plan->opening_names[a]), "share",
                         rl_pries_cell_share(flow[a] / (flow[a] + flow[b]), diameter[inlet],
                                             diameter[a], diameter[b], discharge));
    }
}

/* Returns the discharge hematocrit of the inlets. */
static double put_throughflow(const rl_simulation *s, json_t *summary) {
    const rl_scene scene = rl_simulation_scene(s);
    const double time =
        s->record.average.count > 0 ? s->record.average.count * s->plan.units.time : NAN;
    double cells[2] = {0}, flow = 0, hematocrit = 0; /* the first of outlets and of inlets */
    int64_t entered = 0, left = 0;
    for (size_t n = 0; n < 2 * s->plan.opening_count; n++) {
        const size_t o = n % s->plan.opening_count;
        const bool is_inlet = s->plan.conditions[o].is_inlet;
        const rl_passage mean =
            rl_opening_mean(&s->record.opening_averages[o], s->record.average.count);
        const double cell_flow =
            (rl_opening_cell_volume(&scene, o) - s->record.opening_averages[o].first_volume) / time;
        json_t *entry = rl_json_opening(summary, "cells", s->plan.opening_names[o]);
        if (n != o) {
            rl_json_put_real(entry, "share", cell_flow / cells[is_inlet]);
            continue;
        }
        rl_json_put(entry, "entered", json_integer(s->throughflow->counters[o].entered));
        rl_json_put(entry, "left", json_integer(s->throughflow->counters[o].left));
        rl_json_put_real(entry, "flow_rate", cell_flow);
        rl_json_put_real(entry, "discharge_hematocrit", cell_flow / mean.flow_rate);
        rl_json_put_real(entry, "tube_hematocrit", mean.hematocrit);
        entered += s->throughflow->counters[o].entered;
        left += s->throughflow->counters[o].left;
        cells[is_inlet] += cell_flow;
        flow += is_inlet ? mean.flow_rate : 0;
        hematocrit += is_inlet ? mean.flow_rate * mean.hematocrit : 0;
    }
    rl_json_put(summary, "cells.entered", json_integer(entered));
    rl_json_put(summary, "cells.left", json_integer(left));
    rl_json_put_real(summary, "cells.inlet_hematocrit", hematocrit / flow);
    if (s->plan.opening_count == 3 && cells[1] > 0)
        put_phase_separation(s, cells[1] / flow, summary);
    return cells[1] / flow;
}

static void put_cells(const rl_simulation *s, const rl_readings *mean, double tube,
                      json_t *summary) {
    const rl_geometry *geometry = s->plan.geometry;
    const bool flows_through =
        geometry->options.shape != RL_COUETTE && s->plan.forecast.flow_rate != 0;
    rl_json_put(summary, "cells.initial_count", json_integer(s->plan.packing.count));
    rl_json_put(summary, "cells.entered", json_integer(0));
    rl_json_put(summary, "cells.left", json_integer(0));
    const double discharge = s->throughflow  ? put_throughflow(s, summary)
                             : flows_through ? mean->of[RL_CELL_FLOW_RATE] / mean->of[RL_FLOW_RATE]
                                             : NAN;
    rl_json_put_real(summary, "cells.tube_hematocrit", tube);
    rl_json_put_real(summary, "cells.discharge_hematocrit", discharge);
    rl_json_put(
        summary, "cells.model",
        json_string(s->plan.settings.cells.model == RL_CALIBRATED ? "calibrated" : "melchionna"));
    rl_json_put_real(summary, "cells.deepest_overlap",
                     rl_comm_max(&s->comm, s->suspension->deepest_overlap) * s->plan.units.length);
    rl_json_put(summary, "cells.move_every", json_integer((json_int_t)s->plan.choices.move_every));
}

rl_status rl_findings_put(rl_simulation *s, rl_details *details, rl_notes *notes, json_t *summary) {
    uint64_t checksum = 0;
    RL_TRY(rl_state_checksum(s, &checksum));
    rl_json_put(summary, "lattice.checksum", json_sprintf("%016llx", (unsigned long long)checksum));
    const rl_scene scene = rl_simulation_scene(s);
    const rl_readings mean = rl_average_or(&s->record.average, &s->latest);
    const rl_cell_totals cells = rl_count_cells(&scene);
    const double tube_hematocrit = cells.volume / s->plan.geometry->survey.volume;
    if (!s->openings && !s->suspension && !s->bodies)
        rl_profile_measure(&scene, 0, &details->profile);
    RL_TRY(put_flow(s, &mean, summary));
    if (s->suspension) {
        rl_json_put(summary, "cells.count", json_integer((json_int_t)cells.count));
        put_cells(s, &mean, tube_hematocrit, summary);
        RL_TRY(rl_blood_findings_put(s, details, notes, summary));
        if (rl_json_number(summary, "cells.deepest_overlap") >
            s->plan.suspension.thinnest * s->plan.units.length)
            rl_note(notes, "the flow presses cells into each other by more than half their "
                           "thickness: raise cells.contact_energy");
    }
    if (s->bodies)
        RL_TRY(rl_body_findings_put(s, summary));
    return s->damage ? rl_damage_findings_put(s, notes, summary) : RL_OK;
}
