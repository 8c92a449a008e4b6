#include "simulation/summary.h"

#include "analysis/pries.h"
#include "analysis/statistics.h"
#include "base/format.h"
#include "base/text.h"
#include "io/text_file.h"
#include "plasma/memory_limit.h"
#include "simulation/checkpoint.h"

#include <string.h>

/* A file's name need not be UTF-8, but JSON must be. */
static json_t *text_value(const char *bytes) {
    RL_SCOPED char *text = NULL;
    return json_string(rl_text_decode(bytes, strlen(bytes), &text) == RL_OK ? text : "?");
}

static rl_path describe(const rl_plan *plan) {
    static const char *const names[] = {
        [RL_TUBE] = "a tube", [RL_CHANNEL] = "a channel",   [RL_COUETTE] = "a Couette cell",
        [RL_BOX] = "a box",   [RL_STENOSIS] = "a stenosis", [RL_SURFACE] = "a vessel"};
    const rl_geometry *g = plan->geometry;
    const rl_path narrowing =
        g->survey.straight ? (rl_path){""}
                           : rl_path_format(", %s at its narrowest,",
                                            rl_format_si(g->survey.narrowest_width, "m").text);
    return rl_path_format("%s in %s %s across%s with a period of %s",
                          plan->packing.count > 0 ? "Cells and plasma" : "Newtonian flow",
                          names[g->options.shape], rl_format_si(g->survey.widest_width, "m").text,
                          narrowing.text, rl_format_si(g->box.high.x - g->box.low.x, "m").text);
}

static json_t *begin_summary(const rl_simulation *s, const char *status) {
    const rl_plan *plan = &s->plan;
    json_t *summary = json_object();
    rl_json_put(summary, "format", json_integer(RL_SUMMARY_FORMAT));
    rl_json_put(summary, "status", json_string(status));
    rl_json_put(summary, "version", json_string(RL_VERSION));
    rl_json_put(summary, "case", text_value(s->name.text));
    rl_json_put(summary, "description", json_string(describe(plan).text));
    rl_json_put_real(summary, "geometry.volume", plan->geometry->survey.volume);
    rl_json_put_real(summary, "geometry.wall_area", plan->geometry->survey.wall_area);
    rl_json_put_real(summary, "lattice.spacing", plan->units.length);
    rl_json_put_real(summary, "lattice.time_step", plan->units.time);
    rl_json_put_real(summary, "lattice.tau", plan->plasma.tau);
    rl_json_put_real(summary, "lattice.inertia_factor", plan->choices.inertia_factor);
    rl_json_put(summary, "lattice.precision",
                json_string(plan->plasma.precision == RL_SINGLE ? "single" : "double"));
    return summary;
}

static void put_size(json_t *summary, const rl_plan *plan, int64_t nodes, int64_t steps) {
    rl_json_put(summary, "lattice.steps", json_integer(steps));
    rl_json_put_real(summary, "lattice.time", (double)steps * plan->units.time);
    rl_json_put(summary, "lattice.fluid_nodes", json_integer(nodes));
    rl_json_put_real(summary, "lattice.fluid_volume", (double)nodes * rl_unit_volume(&plan->units));
}

static void end_summary(const rl_simulation *s, const rl_notes *notes, json_t *summary) {
    rl_json_put(summary, "performance.ranks", json_integer(s->comm.size));
    rl_json_put(summary, "performance.threads", json_integer(s->threads));
    rl_json_put(summary, "performance.instruction_set",
                json_string(rl_isa_names[s->plan.plasma.isa]));
    json_t *list = json_array();
    for (int n = 0; n < notes->count; n++)
        json_array_append_new(list, text_value(notes->text[n]));
    rl_json_put(summary, "notes", list);
}

/* From a short measurement of this machine's memory, and the shares of it that `rouleau bench`
 * finds on usual hardware. It is good to a factor of two. */
static rl_status estimate_seconds(const rl_simulation *s, double steps, double *seconds) {
    const rl_plan *plan = &s->plan;
    const double plasma_share = 0.6, cost_of_cells = 0.8, cost_of_damage = 15, call_overhead = 1e-6;
    rl_field streams;
    RL_TRY(
        rl_agree(&s->comm, rl_streams_create((size_t)rl_clamp(plan->nodes / s->comm.size, 2e5, 1e6),
                                             plan->plasma.precision, &streams)));
    double rate = rl_streams_rate(&streams, plan->plasma.isa, 0.03);
    rl_field_free(&streams);
    rl_comm_sum(&s->comm, &rate, 1);
    const double hematocrit =
        (double)plan->packing.count * rl_ellipsoid_volume(plan->packing.semi_axes) / plan->nodes;
    const double damage =
        plan->settings.damage.given ? cost_of_damage / plan->choices.damage_every : 0;
    const double flow_steps =
        plan->schedule.may_freeze ? rl_min(steps, 14.0 * (double)plan->schedule.window) : steps;
    const double frozen_steps =
        (steps - flow_steps) * plan->forecast.peak_speed / rl_unit_speed(&plan->units);
    const double work =
        flow_steps * (1 + 16 * cost_of_cells * hematocrit / plan->choices.move_every + damage) +
        frozen_steps * cost_of_damage;
    *seconds = work * (plan->nodes / (plasma_share * rate) + call_overhead);
    return RL_OK;
}

rl_status rl_summarise_plan(const rl_simulation *s, json_t **summary) {
    const rl_plan *plan = &s->plan;
    const rl_schedule *schedule = &plan->schedule;
    double steps = schedule->until_steady
                       ? (plan->packing.count > 0 ? 4 : 14) * (double)schedule->window
                       : (double)schedule->end;
    if (schedule->until_steady && plan->settings.damage.given)
        steps = rl_max(steps, 12 / (RL_RECOVERY_RATE * plan->units.time));
    double seconds;
    RL_TRY(estimate_seconds(s, steps, &seconds));
    *summary = begin_summary(s, "checked");
    put_size(*summary, plan, llround(plan->nodes), llround(steps));
    rl_json_put_real(*summary, "lattice.mach", rl_plan_mach(plan));
    rl_json_put_real(*summary, "flow.peak_velocity", plan->forecast.peak_speed);
    rl_json_put_real(*summary, "flow.reynolds", rl_plan_reynolds(plan));
    if (plan->settings.cells.given) {
        rl_json_put(*summary, "cells.count", json_integer(plan->packing.count));
        rl_json_put(*summary, "cells.move_every",
                    json_integer((json_int_t)plan->choices.move_every));
    }
    rl_json_put_real(*summary, "performance.memory", plan->memory);
    rl_json_put_real(*summary, "performance.estimated_seconds", seconds);
    end_summary(s, &plan->notes, *summary);
    return RL_OK;
}

static void put_flow(const rl_simulation *s, const rl_readings *mean, json_t *summary) {
    const rl_plan *plan = &s->plan;
    const rl_survey *survey = &plan->geometry->survey;
    const double viscosity = plan->settings.fluid.viscosity,
                 length = plan->grid.size[0] * plan->grid.spacing;
    const double flow_rate = mean->of[RL_FLOW_RATE], gradient = mean->of[RL_PRESSURE_GRADIENT];
    rl_json_put_real(summary, "lattice.mach",
                     sqrt(3) * mean->of[RL_PEAK_SPEED] / rl_unit_speed(&plan->units));
    rl_json_put_real(summary, "flow.flow_rate", flow_rate);
    rl_json_put_real(summary, "flow.mean_velocity", flow_rate * length / survey->volume);
    rl_json_put_real(summary, "flow.peak_velocity", mean->of[RL_PEAK_SPEED]);
    rl_json_put_real(summary, "flow.pressure_gradient", gradient);
    if (plan->geometry->options.shape == RL_COUETTE) {
        const double rate = plan->forecast.shear_rate,
                     stress = mean->of[RL_WALL_POWER] / (rate * survey->volume);
        rl_json_put_real(summary, "flow.relative_viscosity", stress / (viscosity * rate));
        rl_json_put_real(summary, "flow.wall_shear_mean", stress);
        rl_json_put_real(summary, "flow.reynolds", rl_plan_reynolds(plan));
    } else if (survey->wall_area > 0) {
        const double resistance =
            survey->resistance_is_exact ? survey->resistance : s->plasma_resistance;
        rl_json_put_real(summary, "flow.relative_viscosity",
                         gradient / (flow_rate * viscosity * resistance));
        if (survey->straight)
            rl_json_put_real(summary, "flow.wall_shear_mean",
                             fabs(gradient) * survey->volume / survey->wall_area);
        rl_json_put_real(summary, "flow.reynolds",
                         fabs(flow_rate) / survey->narrowest_area * survey->narrowest_width *
                             plan->settings.fluid.density / viscosity);
    }
    if (s->record.average.count > 0)
        rl_json_put_real(summary, "flow.average_from",
                         (double)s->record.average_from * plan->units.time);
}

static void put_cells(const rl_simulation *s, const rl_readings *mean, double tube,
                      const rl_profile *profile, json_t *summary) {
    const rl_geometry *geometry = s->plan.geometry;
    const bool flows_through =
        geometry->options.shape != RL_COUETTE && s->plan.forecast.flow_rate != 0;
    const double discharge =
        flows_through ? mean->of[RL_CELL_FLOW_RATE] / mean->of[RL_FLOW_RATE] : NAN;
    rl_json_put(summary, "cells.entered", json_integer(0));
    rl_json_put(summary, "cells.left", json_integer(0));
    rl_json_put_real(summary, "cells.tube_hematocrit", tube);
    rl_json_put_real(summary, "cells.discharge_hematocrit", discharge);
    rl_json_put_real(summary, "cells.cell_free_layer", rl_cell_free_layer(profile, tube));
    rl_json_put_real(summary, "cells.deepest_overlap",
                     rl_comm_max(&s->comm, s->suspension->deepest_overlap) * s->plan.units.length);
    rl_json_put(summary, "cells.move_every", json_integer((json_int_t)s->plan.choices.move_every));
    if (geometry->options.shape == RL_TUBE && discharge > 0 && discharge < 1) {
        rl_json_put_real(summary, "reference.relative_viscosity",
                         rl_pries_relative_viscosity(geometry->options.diameter, discharge));
        rl_json_put_real(summary, "reference.tube_hematocrit",
                         discharge *
                             rl_pries_hematocrit_ratio(geometry->options.diameter, discharge));
    }
}

static void put_damage(const rl_simulation *s, const rl_scene *scene, rl_notes *notes,
                       json_t *summary) {
    const rl_damage_model *model = &s->damage->options.model;
    const rl_statistics shear = rl_field_statistics(scene, rl_scene_find(scene, "effective_shear"));
    const rl_statistics shape = rl_field_statistics(scene, rl_scene_find(scene, "morphology"));
    rl_json_put(summary, "damage.law",
                json_string(rl_law_names[s->plan.settings.damage.hemolysis]));
    rl_json_put(summary, "damage.law_source", json_string(model->law.source));
    rl_json_put_real(summary, "damage.viscosity", model->viscosity);
    rl_json_put_real(summary, "damage.effective_shear_mean", shear.mean[0]);
    rl_json_put_real(summary, "damage.effective_shear_max", shear.largest);
    rl_json_put_real(summary, "damage.shear_rate_mean",
                     rl_field_statistics(scene, rl_scene_find(scene, "shear_rate")).mean[0]);
    rl_json_put(summary, "damage.morphology_mean",
                json_pack("[fff]", shape.mean[0], shape.mean[1], shape.mean[2]));
    rl_json_put_real(summary, "damage.hemolysis_percent.stress",
                     rl_field_statistics(scene, rl_scene_find(scene, "hemolysis_stress")).mean[0]);
    rl_json_put_real(summary, "damage.hemolysis_percent.strain",
                     rl_field_statistics(scene, rl_scene_find(scene, "hemolysis_strain")).mean[0]);
    const int64_t capped =
        rl_field_count_above(scene, rl_scene_find(scene, "morphology"), 0.999 * RL_LARGEST_STRETCH);
    rl_json_put(summary, "damage.capped_nodes", json_integer(capped));
    rl_json_put(summary, "damage.unconverged_nodes",
                json_integer(rl_comm_total(&s->comm, s->damage->unconverged)));
    if (capped > 0)
        rl_note(notes,
                "at %lld nodes the flow stretches cells without bound, and lambda1 is held at %g: "
                "see the field `morphology`",
                (long long)capped, RL_LARGEST_STRETCH);
}

static rl_status put_results(rl_simulation *s, rl_profile *profile, rl_notes *notes,
                             json_t *summary) {
    uint64_t checksum = 0;
    RL_TRY(rl_state_checksum(s, &checksum));
    rl_json_put(summary, "lattice.checksum", json_sprintf("%016llx", (unsigned long long)checksum));
    const rl_scene scene = rl_simulation_scene(s);
    const rl_readings mean = rl_average_or(&s->record.average, &s->latest);
    const rl_cell_totals cells = rl_count_cells(&scene);
    const double tube_hematocrit = cells.volume / s->plan.geometry->survey.volume;
    rl_profile_measure(&scene, tube_hematocrit, profile);
    put_flow(s, &mean, summary);
    if (s->suspension) {
        rl_json_put(summary, "cells.count", json_integer((json_int_t)cells.count));
        put_cells(s, &mean, tube_hematocrit, profile, summary);
        if (rl_json_number(summary, "cells.deepest_overlap") >
            s->plan.suspension.thinnest * s->plan.units.length)
            rl_note(notes, "the flow presses cells into each other by more than half their "
                           "thickness: raise cells.contact_energy");
    }
    if (s->damage)
        put_damage(s, &scene, notes, summary);
    return RL_OK;
}

static void put_timings(const rl_simulation *s, json_t *summary) {
    static const char *const names[RL_PHASES] = {"set_up", "plasma",   "cells",
                                                 "damage", "analysis", "output"};
    double stepping = 0, total = 0;
    for (int phase = 0; phase < RL_PHASES; phase++)
        stepping += phase == RL_SET_UP || phase == RL_OUTPUT ? 0 : s->seconds[phase];
    stepping = rl_comm_max(&s->comm, stepping - s->frozen_seconds);
    rl_json_put_real(summary, "performance.mlups",
                     stepping > 0 ? 1e-6 * (double)s->steps_timed *
                                        (double)s->lattice->partition.fluid_nodes / stepping
                                  : 0);
    for (int phase = 0; phase < RL_PHASES; phase++) {
        rl_json_put_real(summary, rl_path_format("performance.seconds.%s", names[phase]).text,
                         s->seconds[phase]);
        total += s->seconds[phase];
    }
    rl_json_put_real(summary, "performance.seconds.total", total);
}

rl_status rl_summarise_run(rl_simulation *s, rl_status outcome, json_t **summary,
                           rl_profile *profile) {
    const rl_schedule *schedule = &s->plan.schedule;
    rl_notes notes = s->plan.notes; /* those about the present state are not kept for later */
    *summary = begin_summary(s, outcome == RL_OK         ? "completed"
                                : outcome == RL_DIVERGED ? "diverged"
                                                         : "interrupted");
    put_size(*summary, &s->plan, s->lattice->partition.fluid_nodes, s->clock.step);
    profile->count = 0;
    if (outcome == RL_DIVERGED)
        rl_note(&notes, "%s", rl_error_message());
    else
        RL_TRY(put_results(s, profile, &notes, *summary));
    if (outcome == RL_OK && schedule->until_steady && !s->clock.steady)
        rl_note(&notes, "the run reached its limit without becoming steady: give it a run.duration "
                        "and look at its history");
    if (outcome == RL_OK && !schedule->until_steady &&
        s->record.average_from < 3 * schedule->settling && s->plan.geometry->survey.wall_area > 0)
        rl_note(&notes,
                "the averages include the start from rest, which takes about %s to die away",
                rl_format_si(5.0 * (double)schedule->settling * s->plan.units.time, "s").text);
    put_timings(s, *summary);
    end_summary(s, &notes, *summary);
    return RL_OK;
}
