/* The damage field over the volume: the load on the cells, and their shape. */
#include "results/subjects.h"

#include <string.h>

/* Each sample goes through the whole field several times. */
enum { SAMPLES_A_CYCLE = 24 };

/* Of the cap on a cell's stretch, from which a node counts as held there. */
static const double AT_THE_CAP = 0.999;

static bool has_damage(const rl_evidence *e) {
    return rl_is_sound(e) && e->s->damage;
}

static size_t with_damage(const rl_simulation *s) {
    return s->damage != NULL;
}

static rl_statistics statistics_of(const rl_simulation *s, const char *field) {
    const rl_scene scene = rl_simulation_scene(s);
    return rl_field_statistics(&scene, rl_scene_find(&scene, field));
}

static double nodes_above(const rl_simulation *s, const char *field, double threshold) {
    const rl_scene scene = rl_simulation_scene(s);
    return (double)rl_field_count_above(&scene, rl_scene_find(&scene, field), threshold);
}

enum { EFFECTIVE_SHEAR, SHEAR_RATE, LAMBDA1, LAMBDA2, LAMBDA3 };

static rl_status sample_means(const rl_simulation *s, double *values) {
    const rl_statistics shape = statistics_of(s, "morphology");
    values[EFFECTIVE_SHEAR] = statistics_of(s, "effective_shear").mean[0];
    values[SHEAR_RATE] = statistics_of(s, "shear_rate").mean[0];
    memcpy(values + LAMBDA1, shape.mean, sizeof shape.mean);
    return RL_OK;
}

static const rl_sum MEANS = {
    .name = "shape",
    .reduction = RL_SUM_MEAN,
    .parts = {"effective_shear", "shear_rate", "lambda1", "lambda2", "lambda3"},
    .items = with_damage,
    .sample = sample_means,
    .samples_a_cycle = SAMPLES_A_CYCLE};

static rl_status sample_load(const rl_simulation *s, double *values) {
    *values = statistics_of(s, "load").mean[0];
    return RL_OK;
}

static const rl_sum LOAD = {.name = "load",
                            .reduction = RL_SUM_MEAN,
                            .parts = {"stress"},
                            .items = with_damage,
                            .sample = sample_load,
                            .samples_a_cycle = SAMPLES_A_CYCLE};

static rl_status sample_peak(const rl_simulation *s, double *values) {
    *values = statistics_of(s, "effective_shear").largest;
    return RL_OK;
}

static const rl_sum PEAK = {.name = "peak_shape",
                            .reduction = RL_SUM_GREATEST,
                            .parts = {"effective_shear"},
                            .items = with_damage,
                            .sample = sample_peak,
                            .samples_a_cycle = SAMPLES_A_CYCLE};

static size_t with_damaged_cells(const rl_simulation *s) {
    return s->damage && s->plan.packing.count > 0;
}

static rl_status sample_cells(const rl_simulation *s, double *values) {
    const rl_cell_store *store = &s->suspension->store;
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++)
        if (cell->pose.kind == 0) {
            values[0] += rl_effective_shear(&s->damage->options.model, cell->cargo[RL_LOG_LAMBDA1],
                                            cell->cargo[RL_LOG_LAMBDA3]);
            values[1]++;
        }
    rl_comm_sum(&s->comm, values, 2);
    return RL_OK;
}

static const rl_sum CELLS = {.name = "cell_shape",
                             .reduction = RL_SUM_MEAN,
                             .parts = {"effective_shear", "count"},
                             .items = with_damaged_cells,
                             .sample = sample_cells,
                             .samples_a_cycle = SAMPLES_A_CYCLE};

static double shear_of_cells(const rl_evidence *e) {
    return rl_summed(e, &CELLS, 0, 0) / rl_summed(e, &CELLS, 0, 1);
}

static rl_status mean_shape(const rl_evidence *e, rl_numbers *eigenvalues) {
    for (int part = LAMBDA1; part <= LAMBDA3; part++)
        RL_TRY(RL_APPEND(*eigenvalues, rl_summed(e, &MEANS, 0, part)));
    return RL_OK;
}

static rl_path morphology(const rl_evidence *e) {
    return rl_path_format("%s", rl_morphology_names[e->plan->damage.model.morphology]);
}

static rl_path stress_measure(const rl_evidence *e) {
    return rl_path_format("%s", rl_stress_measure_names[e->plan->damage.model.measure]);
}

static double viscosity(const rl_evidence *e) {
    return e->s->damage->options.model.viscosity;
}

static double capped_nodes(const rl_evidence *e) {
    return nodes_above(e->s, "morphology", AT_THE_CAP * RL_LARGEST_STRETCH);
}

static double unconverged_nodes(const rl_evidence *e) {
    return (double)rl_comm_total(&e->s->comm, e->s->damage->unconverged);
}

static double steady_rounds(const rl_evidence *e) {
    return e->plan->damage.steady ? fabs((double)e->s->damage->iterations) : NAN;
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    const double capped = capped_nodes(e);
    if (capped > 0)
        rl_note(notes,
                "at %.0f nodes the flow stretches cells without bound, and lambda1 is held at %g: "
                "see the field `morphology`",
                capped, RL_LARGEST_STRETCH);
    if (e->s->clock.old_load_until > 0)
        rl_note(notes,
                "the doses of the first %s come from an earlier release, whose old load among "
                "cells was the local shear rate and not the suspension's stress. It made the "
                "field's hemolysis up to four times too high: run the case again from its start",
                rl_format_si((double)e->s->clock.old_load_until * e->plan->units.time, "s").text);
    if (e->s->damage->iterations < 0)
        rl_note(notes, "the steady damage field was still changing when its solver stopped: "
                       "compare with damage.solve: transient");
}

static const rl_figure SHAPE[] = {
    {"damage.morphology", "Morphology model", "", RL_SETTING, RL_LISTED, .text = morphology},
    {"damage.stress_measure", "Scalar measure of the stress", "", RL_SETTING,
     .text = stress_measure},
    {"damage.viscosity", "Viscosity in the law", "Pa s", RL_SETTING, RL_LISTED,
     .number = viscosity},
    {"damage.effective_shear_mean", "Effective shear, mean", "1/s", RL_CYCLE_MEAN, RL_HEADLINE,
     .sum = &MEANS, .part = EFFECTIVE_SHEAR},
    {"damage.effective_shear_max", "Effective shear, peak", "1/s", RL_GREATEST, RL_LISTED,
     .sum = &PEAK},
    {"damage.particulate_effective_shear_mean", "Effective shear of the cells, mean", "1/s",
     RL_CYCLE_MEAN, RL_LISTED, .sum = &CELLS, .number = shear_of_cells},
    {"damage.shear_rate_mean", "Ambient shear rate, mean", "1/s", RL_CYCLE_MEAN, RL_LISTED,
     .sum = &MEANS, .part = SHEAR_RATE},
    {"damage.load_mean", "Load, mean", "Pa", RL_CYCLE_MEAN, RL_LISTED, .sum = &LOAD},
    {"damage.morphology_mean", "The three eigenvalues of the shape, mean", "", RL_CYCLE_MEAN,
     .sum = &MEANS, .list = mean_shape},
    {"damage.capped_nodes", "Nodes at the greatest stretch allowed", "", RL_FINAL,
     .number = capped_nodes, .is_count = true},
    {"damage.unconverged_nodes", "Nodes whose orientation did not converge", "", RL_FINAL,
     .number = unconverged_nodes, .is_count = true},
    {"damage.steady_rounds", "Rounds of the steady solver", "", RL_FINAL, .number = steady_rounds,
     .is_count = true},
    {0}};

const rl_subject rl_shape_figures = {.figures = SHAPE, .applies = has_damage, .remark = remark};

enum { THRESHOLD, BY_STRESS, BY_STRAIN, VOLUME_PARTS };

static size_t thresholds_of(const rl_simulation *s) {
    size_t count = 0;
    while (s->damage && rl_given(s->plan.settings.damage.shear_thresholds[count]))
        count++;
    return count;
}

static rl_status sample_volumes(const rl_simulation *s, double *values) {
    const double node = rl_unit_volume(&s->plan.units);
    for (size_t t = 0; t < thresholds_of(s); t++, values += VOLUME_PARTS) {
        values[THRESHOLD] = s->plan.settings.damage.shear_thresholds[t];
        values[BY_STRESS] =
            node * nodes_above(s, "load", s->damage->options.model.viscosity * values[THRESHOLD]);
        values[BY_STRAIN] = node * nodes_above(s, "effective_shear", values[THRESHOLD]);
    }
    return RL_OK;
}

/* A run may be resumed with other thresholds. */
static bool has_same_thresholds(const rl_simulation *s, const double *last_sample) {
    for (size_t t = 0; t < thresholds_of(s); t++)
        if (last_sample[t * VOLUME_PARTS + THRESHOLD] !=
            s->plan.settings.damage.shear_thresholds[t])
            return false;
    return true;
}

static const rl_sum VOLUMES = {.name = "volume_above",
                               .reduction = RL_SUM_MEAN,
                               .parts = {"shear_rate", "stress", "strain"},
                               .items = thresholds_of,
                               .sample = sample_volumes,
                               .samples_a_cycle = SAMPLES_A_CYCLE,
                               .still_holds = has_same_thresholds};

static size_t threshold_count(const rl_evidence *e) {
    return thresholds_of(e->s);
}

static double threshold(const rl_evidence *e) {
    return e->plan->settings.damage.shear_thresholds[e->item];
}

static const rl_figure ABOVE[] = {
    {"damage.volume_above.#.shear_rate", "A threshold", "1/s", RL_SETTING, .number = threshold},
    {"damage.volume_above.#.stress", "Volume where the load's shear rate exceeds it", "m3",
     RL_CYCLE_MEAN, .sum = &VOLUMES, .part = BY_STRESS},
    {"damage.volume_above.#.strain", "Volume where the effective shear does", "m3", RL_CYCLE_MEAN,
     .sum = &VOLUMES, .part = BY_STRAIN},
    {0}};

const rl_subject rl_threshold_figures = {
    .figures = ABOVE, .applies = has_damage, .items = threshold_count};
