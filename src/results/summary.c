#include "results/summary.h"

#include "base/format.h"
#include "base/text.h"
#include "formats/text_file.h"
#include "plan/resources.h"
#include "plasma/memory_limit.h"
#include "results/flow_figures.h"
#include "results/settling.h"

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
    if (plan->opening_count > 0 && plan->bodies.count == 0)
        return rl_path_format("%s %s through a vessel of %s with %zu openings",
                              plan->period > 0 ? "Pulsatile" : "Steady",
                              plan->packing.count > 0 ? "flow of cells and plasma" : "flow",
                              rl_format_si(1e3 * g->survey.volume, "L").text, plan->opening_count);
    if (plan->bodies.count > 0)
        return rl_path_format("Flow around %d bod%s in %s of %s", plan->bodies.count,
                              plan->bodies.count > 1 ? "ies" : "y", names[g->options.shape],
                              rl_format_si(1e3 * g->survey.volume, "L").text);
    const rl_path narrowing =
        g->survey.straight ? (rl_path){""}
                           : rl_path_format(", %s at its narrowest,",
                                            rl_format_si(g->survey.narrowest_width, "m").text);
    return rl_path_format("%s in %s %s across%s with a period of %s",
                          plan->packing.count > 0 ? "Cells and plasma" : "Flow",
                          names[g->options.shape], rl_format_si(g->survey.widest_width, "m").text,
                          narrowing.text, rl_format_si(rl_geometry_period(g), "m").text);
}

static json_t *begin_summary(const rl_simulation *s, const char *status) {
    const rl_plan *plan = &s->plan;
    static const char *const collisions[] = {
        [RL_TRT] = "trt", [RL_BGK] = "bgk", [RL_REGULARISED] = "regularised"};
    json_t *summary = json_object();
    rl_json_put(summary, "format", json_integer(RL_SUMMARY_FORMAT));
    rl_json_put(summary, "status", json_string(status));
    rl_json_put(summary, "version", json_string(RL_VERSION));
    rl_json_put(summary, "case", text_value(s->name.text));
    rl_json_put(summary, "description", json_string(describe(plan).text));
    rl_json_put_real(summary, "geometry.volume", plan->geometry->survey.volume);
    rl_json_put_real(summary, "geometry.wall_area", plan->geometry->survey.wall_area);
    if (plan->geometry->options.shape == RL_TUBE)
        rl_json_put_real(summary, "geometry.diameter", plan->geometry->options.diameter);
    rl_json_put_real(summary, "lattice.spacing", plan->units.length);
    rl_json_put_real(summary, "lattice.time_step", plan->units.time);
    rl_json_put_real(summary, "lattice.tau", plan->plasma.tau);
    rl_json_put_real(summary, "lattice.inertia_factor", plan->choices.inertia_factor);
    rl_json_put(summary, "lattice.collision", json_string(collisions[plan->plasma.collision]));
    if (plan->plasma.smagorinsky > 0)
        rl_json_put_real(summary, "lattice.subgrid", plan->plasma.smagorinsky);
    if (plan->period > 0) {
        rl_json_put_real(summary, "flow.period", plan->period);
        rl_json_put_real(summary, "flow.womersley",
                         plan->geometry->survey.widest_width / 2 *
                             sqrt(2 * M_PI * plan->settings.fluid.density /
                                  (plan->period * plan->settings.fluid.viscosity)));
    }
    if (plan->settings.cells.positions.text[0])
        rl_json_put(summary, "cells.outside", json_integer(plan->cells_outside));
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
    const double plasma_share = 0.7, cost_of_cells = 0.45, cost_of_damage = 12,
                 call_overhead = 1e-6;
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
    double steps = schedule->until_steady ? (plan->packing.count > 0 || plan->period > 0 ? 4 : 12) *
                                                (double)schedule->window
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
    rl_json_put_real(*summary, "performance.memory", rl_plan_memory(plan));
    rl_json_put_real(*summary, "performance.estimated_seconds", seconds);
    end_summary(s, &plan->notes, *summary);
    return RL_OK;
}

rl_status rl_summarise_ranks(const rl_simulation *s, int ranks, json_t *summary) {
    rl_rank_resources resources;
    RL_TRY(rl_plan_predict_ranks(&s->comm, &s->plan, ranks, &resources));
    rl_json_put(summary, "prediction.ranks", json_integer(ranks));
    rl_json_put(summary, "prediction.nodes", json_integer(llround(resources.nodes)));
    rl_json_put_real(summary, "prediction.memory", resources.memory);
    rl_json_put_real(summary, "prediction.imbalance", resources.imbalance);
    rl_json_put_real(summary, "prediction.halo_share", resources.halo_share);
    return RL_OK;
}

static void put_timings(const rl_simulation *s, json_t *summary) {
    static const char *const names[RL_PHASES] = {"set_up",  "plasma",   "cells", "damage",
                                                 "tracers", "analysis", "output"};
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
    if (s->packing_seconds > 0)
        rl_json_put_real(summary, "performance.packing_seconds", s->packing_seconds);
    rl_json_put_real(summary, "performance.peak_memory", rl_comm_max(&s->comm, rl_memory_peak()));
}

rl_status rl_summarise_run(rl_simulation *s, rl_status outcome, json_t **summary,
                           rl_details *details) {
    rl_notes notes = s->plan.notes; /* those about the present state are not kept for later */
    *summary = begin_summary(s, outcome == RL_OK         ? "completed"
                                : outcome == RL_DIVERGED ? "diverged"
                                                         : "interrupted");
    put_size(*summary, &s->plan, s->lattice->partition.fluid_nodes, s->clock.step);
    details->profile.count = 0;
    if (outcome == RL_DIVERGED)
        rl_note(&notes, "%s", rl_error_message());
    else
        RL_TRY(rl_findings_put(s, details, &notes, *summary));
    if (outcome == RL_OK)
        rl_settling_note(s, &notes);
    put_timings(s, *summary);
    end_summary(s, &notes, *summary);
    return RL_OK;
}
