#include "results/damage_figures.h"

#include "analysis/statistics.h"
#include "formats/text_file.h"

static const char *const BASES[] = {"stress", "strain"};

static rl_statistics statistics_of(const rl_scene *scene, const char *name) {
    return rl_field_statistics(scene, rl_scene_find(scene, name));
}

static void put_shapes(const rl_simulation *s, const rl_scene *scene, rl_notes *notes,
                       json_t *damage) {
    const rl_statistics shear = statistics_of(scene, "effective_shear"),
                        shape = statistics_of(scene, "morphology");
    rl_json_put_real(damage, "effective_shear_mean", shear.mean[0]);
    rl_json_put_real(damage, "effective_shear_max", shear.largest);
    rl_json_put_real(damage, "shear_rate_mean", statistics_of(scene, "shear_rate").mean[0]);
    rl_json_put(damage, "morphology_mean",
                json_pack("[fff]", shape.mean[0], shape.mean[1], shape.mean[2]));
    rl_json_put_real(damage, "residence_time",
                     rl_carried_mean(scene, RL_RESIDENCE, NULL, RL_WALL, false));
    json_t *volumes = json_array();
    for (const double *rate = s->plan.settings.damage.shear_thresholds; rl_given(*rate); rate++) {
        const double node = rl_unit_volume(&scene->units);
        const int64_t by_stress =
            rl_field_count_above(scene, rl_scene_find(scene, "shear_rate"), *rate);
        const int64_t by_strain =
            rl_field_count_above(scene, rl_scene_find(scene, "effective_shear"), *rate);
        json_array_append_new(volumes, json_pack("{sfsfsf}", "shear_rate", *rate, "stress",
                                                 node * (double)by_stress, "strain",
                                                 node * (double)by_strain));
    }
    rl_json_put(damage, "volume_above", volumes);
    const int64_t capped =
        rl_field_count_above(scene, rl_scene_find(scene, "morphology"), 0.999 * RL_LARGEST_STRETCH);
    rl_json_put(damage, "capped_nodes", json_integer(capped));
    rl_json_put(damage, "unconverged_nodes",
                json_integer(rl_comm_total(&s->comm, s->damage->unconverged)));
    if (capped > 0)
        rl_note(notes,
                "at %lld nodes the flow stretches cells without bound, and lambda1 is held at %g: "
                "see the field `morphology`",
                (long long)capped, RL_LARGEST_STRETCH);
    if (s->plan.damage.steady)
        rl_json_put(damage, "steady_rounds", json_integer(abs(s->damage->iterations)));
    if (s->damage->iterations < 0)
        rl_note(notes, "the steady damage field was still changing when its solver stopped: "
                       "compare with damage.solve: transient");
}

/* Those that left while the averages ran, if the vessel is open; else those that are there. */
static rl_status gather_carriers(const rl_simulation *s, bool tracers, rl_delivery *all) {
    const rl_carried_list *departed = tracers ? &s->tracers->departed : &s->departed_cells;
    const size_t count = s->openings ? departed->count
                         : tracers   ? s->tracers->own.count
                                     : s->suspension->store.own;
    RL_SCOPED rl_carried *own = NULL;
    RL_TRY(rl_agree(&s->comm, RL_NEW(own, count)));
    size_t kept = 0;
    for (size_t n = 0; n < count; n++) {
        own[kept] = s->openings ? departed->items[n]
                    : tracers   ? s->tracers->own.items[n].carried
                                : (rl_carried){.weight = 1};
        if (!s->openings && !tracers && s->suspension->store.cells.items[n].pose.kind > 0)
            continue;
        if (!s->openings && !tracers)
            memcpy(own[kept].state, s->suspension->store.cells.items[n].cargo, sizeof own->state);
        kept +=
            !s->openings || own[kept].step > s->record.average_from || s->record.average.count == 0;
    }
    return rl_comm_share(&s->comm, own, kept, sizeof *own, all);
}

typedef struct {
    double value, weight;
} weighted;

static int by_value(const void *left, const void *right) {
    const double a = ((const weighted *)left)->value, b = ((const weighted *)right)->value;
    return (a > b) - (a < b);
}

/* Of the index by a law, or of the effective shear if there is none. Returns the total weight. */
static double sort_values(const rl_damage_model *model, const rl_delivery *carriers,
                          const rl_law *law, int dose, weighted *values, double *mean) {
    double total = 0, sum = 0;
    for (size_t n = 0; n < carriers->count; n++) {
        const rl_carried *c = (const rl_carried *)carriers->items + n;
        values[n] = (weighted){
            law ? rl_hemolysis_percent(law, c->state[dose])
                : rl_effective_shear(model, c->state[RL_LOG_LAMBDA1], c->state[RL_LOG_LAMBDA3]),
            c->weight};
    }
    qsort(values, carriers->count, sizeof *values, by_value);
    for (size_t n = 0; n < carriers->count; n++) {
        total += values[n].weight;
        sum += values[n].weight * values[n].value;
    }
    *mean = sum / total;
    return total;
}

/* The values below which 0, 5, ... 100 % of the weight lie. */
static json_t *quantiles_of(const weighted *values, size_t count, double total) {
    json_t *quantiles = json_array();
    double below = 0;
    for (size_t q = 0, n = 0; q <= RL_QUANTILES; q++) {
        for (; n + 1 < count && below + values[n].weight < total * (double)q / RL_QUANTILES; n++)
            below += values[n].weight;
        json_array_append_new(quantiles,
                              json_real(values[q == RL_QUANTILES ? count - 1 : n].value));
    }
    return quantiles;
}

static rl_status put_carriers(const rl_simulation *s, bool tracers, json_t *damage) {
    const rl_damage_model *model = &s->damage->options.model;
    const char *kind = tracers ? "tracers" : "particulate";
    RL_SCOPED_DELIVERY rl_delivery all = {0};
    RL_SCOPED weighted *values = NULL;
    RL_TRY(gather_carriers(s, tracers, &all));
    RL_TRY(rl_agree(&s->comm, RL_NEW(values, all.count)));
    rl_json_put(damage, rl_path_format("%s.count", kind).text, json_integer((json_int_t)all.count));
    if (all.count == 0)
        return RL_OK;
    double mean;
    const double total = sort_values(model, &all, NULL, 0, values, &mean);
    rl_json_put_real(damage, rl_path_format("%s.effective_shear_mean", kind).text, mean);
    rl_json_put(damage, rl_path_format("%s.effective_shear_quantiles", kind).text,
                quantiles_of(values, all.count, total));
    for (int n = 0; n < 2 * model->law_count; n++) {
        sort_values(model, &all, &model->laws[n / 2], rl_dose_index(n / 2, n % 2), values, &mean);
        rl_json_put_real(damage,
                         rl_path_format("laws.%s.%s%s", rl_law_names[model->laws[n / 2].name], kind,
                                        n % 2 == RL_BY_STRESS ? "_stress" : "")
                             .text,
                         mean);
        if (n == RL_BY_STRAIN)
            rl_json_put(damage, rl_path_format("%s.hemolysis_quantiles", kind).text,
                        quantiles_of(values, all.count, total));
    }
    double lost = 0;
    for (const rl_carried *c = all.items;
         s->openings && c < (const rl_carried *)all.items + all.count; c++)
        lost += c->opening == RL_WALL ? c->weight : 0;
    if (tracers)
        rl_json_put_real(damage, "tracers.lost_share", lost / total);
    return RL_OK;
}

static double mean_shear_of_cells(const rl_simulation *s) {
    double sums[2] = {0};
    for (size_t n = 0; n < s->suspension->store.own; n++) {
        const double *state = s->suspension->store.cells.items[n].cargo;
        const bool is_red = s->suspension->store.cells.items[n].pose.kind == 0;
        sums[1] += is_red;
        sums[0] += is_red * rl_effective_shear(&s->damage->options.model, state[RL_LOG_LAMBDA1],
                                               state[RL_LOG_LAMBDA3]);
    }
    rl_comm_sum(&s->comm, sums, 2);
    return sums[0] / sums[1];
}

static void put_outlet(const rl_simulation *s, const rl_scene *scene, int opening, json_t *entry) {
    const rl_damage_model *model = &s->damage->options.model;
    rl_json_put_real(entry, "residence_time",
                     rl_carried_mean(scene, RL_RESIDENCE, NULL, opening, false));
    for (int basis = RL_BY_STRESS; basis <= RL_BY_STRAIN; basis++) {
        const double percent =
            rl_carried_mean(scene, rl_dose_index(0, basis), model->laws, opening, false);
        rl_json_put_real(entry, rl_path_format("hemolysis_percent.%s", BASES[basis]).text, percent);
        rl_json_put_real(entry, rl_path_format("mih.%s", BASES[basis]).text, 1e4 * percent);
        rl_json_put_real(entry, rl_path_format("nih.%s", BASES[basis]).text,
                         s->plan.settings.damage.hemoglobin * percent);
    }
}

rl_status rl_damage_findings_put(const rl_simulation *s, rl_notes *notes, json_t *summary) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_damage_model *model = &s->damage->options.model;
    json_t *damage = json_pack(
        "{sssssssssf}", "law", rl_law_names[model->laws[0].name], "law_source",
        model->laws[0].source, "morphology", rl_morphology_names[model->morphology],
        "stress_measure", rl_stress_measure_names[model->measure], "viscosity", model->viscosity);
    rl_json_put(summary, "damage", damage);
    put_shapes(s, &scene, notes, damage);
    for (int l = 0; l < model->law_count; l++) {
        const rl_path path = rl_path_format("laws.%s", rl_law_names[model->laws[l].name]);
        for (int basis = RL_BY_STRESS; basis <= RL_BY_STRAIN; basis++)
            rl_json_put_real(
                damage, rl_path_format("%s.%s", path.text, BASES[basis]).text,
                rl_carried_mean(&scene, rl_dose_index(l, basis), &model->laws[l], RL_WALL, false));
        if (s->plan.packing.count > 0)
            rl_json_put_real(damage, rl_path_format("%s.strain_weighted", path.text).text,
                             rl_carried_mean(&scene, rl_dose_index(l, RL_BY_STRAIN),
                                             &model->laws[l], RL_WALL, true));
    }
    if (s->plan.packing.count > 0) {
        rl_json_put_real(damage, "particulate_effective_shear_mean", mean_shear_of_cells(s));
        RL_TRY(put_carriers(s, false, damage));
    }
    if (s->tracers)
        RL_TRY(put_carriers(s, true, damage));
    if (rl_json_number(damage, "tracers.lost_share") > 0.02)
        rl_note(notes,
                "tracers that carry %.0f %% of the flow ran into the wall or never came out, and "
                "count with the dose that they had by then",
                100 * rl_json_number(damage, "tracers.lost_share"));
    const double washes =
        scene.time * rl_json_number(summary, "flow.flow_rate") / s->plan.geometry->survey.volume;
    if (s->bodies && s->openings && !s->plan.damage.steady && washes < 2.5)
        rl_note(notes,
                "only %.2g times the vessel's volume has passed, so the hemolysis at the outlet is "
                "still rising: run for longer",
                washes);
    rl_json_put(damage, "hemolysis_percent",
                json_deep_copy(json_object_get(rl_json_get(damage, "laws"),
                                               rl_law_names[model->laws[0].name])));
    for (size_t o = 0; o < s->plan.opening_count; o++)
        if (!s->plan.conditions[o].is_inlet)
            put_outlet(s, &scene, (int)o,
                       rl_json_opening(summary, "damage", s->plan.opening_names[o]));
    return RL_OK;
}
