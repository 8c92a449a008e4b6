#include "results/blood_figures.h"

#include "analysis/blocks.h"
#include "analysis/pries.h"
#include "analysis/rouleaux.h"
#include "formats/text_file.h"
#include "plan/inlet_plan.h"

/* A drift is worth a note from this share of its figure on. */
static const struct {
    const char *path;
    double noted_drift;
} FIGURES[RL_SPEEDS] = {[RL_RELATIVE_VISCOSITY] = {"flow.relative_viscosity", 0.02},
                        [RL_TUBE_HEMATOCRIT] = {"cells.tube_hematocrit", 0.02},
                        [RL_DISCHARGE_HEMATOCRIT] = {"cells.discharge_hematocrit", 0.02},
                        [RL_FREE_LAYER] = {"cells.cell_free_layer", 0.05},
                        [RL_BLUNTNESS] = {"flow.bluntness", 0.05},
                        [RL_ORDER] = {"cells.orientation_order", 0.1},
                        [RL_TILT] = {"cells.inclination", 0.1},
                        [RL_BULK_VISCOSITY] = {"flow.bulk_viscosity", 0.02},
                        [RL_BULK_SHEAR_RATE] = {"flow.bulk_shear_rate", 0.02},
                        [RL_BULK_HEMATOCRIT] = {"cells.bulk_hematocrit", 0.02},
                        [RL_ROULEAU_LENGTH] = {"cells.rouleaux.mean_size", 0.1}};

const char *rl_kind_name(const rl_simulation *s, int kind) {
    return kind == 0
               ? "red"
               : ((const rl_kind_settings *)s->plan.settings.cells.kinds.items)[kind - 1].name.text;
}

static double centres_of(const rl_cell_tally *tally, int kind) {
    double count = 0;
    for (int b = 0; b < RL_CENTRE_BINS; b++)
        count += tally->centres[kind][b];
    return count;
}

/* Each node stands for a layer of fluid as thick as the spacing. */
void rl_kind_profile(const rl_simulation *s, const rl_details *details, int kind,
                     double fraction[RL_CENTRE_BINS]) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_profile *p = &details->profile;
    const rl_cell_tally *tally = &details->tally.cells;
    const double width = rl_centre_bin_width(&scene), node = scene.units.length;
    for (int b = 0; b < RL_CENTRE_BINS; b++) {
        double nodes = 0;
        for (int n = 0; n < p->count; n++)
            nodes += p->nodes[n] *
                     rl_max(rl_min((b + 1) * width, p->distance[n] + node / 2) -
                                rl_max(b * width, p->distance[n] - node / 2),
                            0) /
                     node;
        fraction[b] = nodes > 0 ? tally->centres[kind][b] * tally->volume[kind] * RL_VOLUME_TALLY /
                                      (rl_max(centres_of(tally, kind), 1) * tally->samples * nodes)
                                : NAN;
    }
}

static void put_figures(const rl_simulation *s, const rl_measures *m, rl_notes *notes,
                        json_t *summary) {
    rl_path drifting = {""};
    for (int f = 0; f < RL_SPEEDS; f++) {
        if (!isfinite(m->value[f]) ||
            (f == RL_DISCHARGE_HEMATOCRIT && s->plan.forecast.flow_rate == 0))
            continue;
        if (!rl_json_get(summary, FIGURES[f].path))
            rl_json_put_real(summary, FIGURES[f].path, m->value[f]);
        rl_json_put_real(summary, rl_path_format("%s_error", FIGURES[f].path).text, m->error[f]);
        if (fabs(m->drift[f]) > FIGURES[f].noted_drift * fabs(m->value[f]))
            drifting =
                rl_path_format("%s%s%s by %+.0f %%", drifting.text, drifting.text[0] ? ", " : "",
                               FIGURES[f].path, 100 * m->drift[f] / fabs(m->value[f]));
    }
    rl_json_put(summary, "cells.blocks", json_integer((json_int_t)s->record.blocks.count));
    if (drifting.text[0])
        rl_note(notes, "still drifting during the averages, so run longer: %s", drifting.text);
    if (s->record.blocks.count < RL_FEWEST_BLOCKS && s->plan.period == 0 &&
        s->record.average.count > 0)
        rl_note(notes, "the averages are too short to give standard errors");
}

static void put_kinds(const rl_simulation *s, const rl_details *details, json_t *summary) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_cell_tally *tally = &details->tally.cells;
    const double speed = rl_json_number(summary, "flow.mean_velocity");
    json_t *kinds = json_object();
    for (int k = 0; k < s->plan.suspension.kind_count; k++) {
        const double count = centres_of(tally, k),
                     fraction = rl_cell_tally_fraction(&scene, tally, k);
        json_t *entry = json_object();
        rl_json_put_real(entry, "count", count / tally->samples);
        rl_json_put_real(entry, "tube_fraction", fraction);
        if (!s->openings && s->plan.forecast.flow_rate != 0 && s->plan.geometry->survey.straight)
            rl_json_put_real(entry, "discharge_fraction",
                             fraction * tally->travel[k] * RL_TALLY_UNIT *
                                 rl_unit_speed(&scene.units) / (count * speed));
        rl_json_put_real(entry, "wall_distance", details->measures.value[RL_KIND_DISTANCES + k]);
        rl_json_put_real(entry, "wall_distance_error",
                         details->measures.error[RL_KIND_DISTANCES + k]);
        json_object_set_new(kinds, rl_kind_name(s, k), entry);
    }
    rl_json_put(summary, "cells.kinds", kinds);
}

static rl_status put_rouleaux(const rl_simulation *s, json_t *summary) {
    rl_size_counts counts = {0};
    const rl_status status = rl_count_rouleaux(s->suspension, &counts);
    json_t *list = json_array();
    double cells = 0;
    for (size_t n = 0; n < counts.count; n++) {
        json_array_append_new(list, json_integer(counts.items[n]));
        cells += (double)(n + 1) * (double)counts.items[n];
    }
    rl_json_put(summary, "cells.rouleaux.size_counts", list);
    rl_json_put(summary, "cells.rouleaux.largest", json_integer((json_int_t)counts.count));
    rl_json_put_real(summary, "cells.rouleaux.stacked_share",
                     counts.count ? 1 - (double)counts.items[0] / cells : NAN);
    free(counts.items);
    return status;
}

static void put_references(const rl_simulation *s, json_t *summary) {
    const rl_geometry_options *o = &s->plan.geometry->options;
    const double discharge = rl_json_number(summary, "cells.discharge_hematocrit");
    if (!s->openings)
        rl_json_put_real(summary, "cells.hematocrit_ratio",
                         rl_json_number(summary, "cells.tube_hematocrit") / discharge);
    if (o->shape == RL_TUBE && !s->openings && discharge > 0 && discharge < 1) {
        const double ratio = rl_pries_hematocrit_ratio(o->diameter, discharge);
        rl_json_put_real(summary, "reference.relative_viscosity",
                         rl_pries_relative_viscosity(o->diameter, discharge));
        rl_json_put_real(summary, "reference.tube_hematocrit", discharge * ratio);
        rl_json_put_real(summary, "reference.hematocrit_ratio", ratio);
    }
    rl_json_put_real(summary, "reference.bulk_viscosity",
                     rl_whole_blood_viscosity(rl_json_number(summary, "flow.bulk_shear_rate")));
}

rl_status rl_blood_findings_put(rl_simulation *s, rl_details *details, rl_notes *notes,
                                json_t *summary) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_survey *survey = &scene.geometry->survey;
    const rl_rheometer rheometer = {&scene, &details->profile, s->plan.settings.fluid.viscosity,
                                    survey->wall_area == 0        ? NAN
                                    : survey->resistance_is_exact ? survey->resistance
                                                                  : s->plasma_resistance,
                                    s->plan.forecast.shear_rate};
    rl_record_tally(&s->record, &scene, &s->latest, &details->profile, &details->tally);
    RL_TRY(rl_agree(&s->comm, rl_measure(&rheometer, &details->tally, s->record.blocks.items,
                                         s->record.blocks.count, &details->measures)));
    if (s->hematocrit_control.target > 0 && !s->openings) {
        rl_json_put_real(summary, "cells.tube_hematocrit",
                         details->measures.value[RL_TUBE_HEMATOCRIT]);
        rl_json_put(summary, "cells.entered", json_integer(s->hematocrit_control.added));
        rl_json_put(summary, "cells.left", json_integer(s->hematocrit_control.removed));
    }
    if (s->plan.packing.count == 0)
        return RL_OK;
    put_figures(s, &details->measures, notes, summary);
    put_references(s, summary);
    const double miss = rl_json_number(summary, "cells.discharge_hematocrit") /
                            rl_mixed_hematocrit(&s->plan, s->hematocrit_control.target) -
                        1;
    if (s->hematocrit_control.target > 0 && fabs(miss) > 0.03)
        rl_note(notes,
                "the discharge hematocrit is %+.0f %% of itself off that asked for: run longer, or "
                "lengthen the vessel to hold more cells",
                100 * miss);
    if (s->plan.suspension.kind_count > 1)
        put_kinds(s, details, summary);
    return s->plan.settings.cells.aggregation ? put_rouleaux(s, summary) : RL_OK;
}
