/* A run with cells against its twin, the continuum. */
#include "results/subjects.h"

#include "results/results.h"

static bool is_compared(const rl_evidence *e) {
    return e->stage == RL_COMPARED;
}

static double ratio_of(const rl_evidence *e, const char *key) {
    const double with_cells = rl_results_number(e->particulate, key);
    return with_cells != 0 ? with_cells / rl_results_number(e->continuum, key) : NAN;
}

static double pressure_ratio(const rl_evidence *e) {
    return rl_given_or(ratio_of(e, "flow.pressure_drop"), ratio_of(e, "flow.pressure_gradient"));
}

/* Between plates nothing flows on the whole, nor does it under a drive that goes to and fro. */
static double flow_ratio(const rl_evidence *e) {
    const double least_speed = 0.01;
    return fabs(rl_results_number(e->continuum, "flow.mean_velocity")) >
                   least_speed * rl_results_number(e->continuum, "flow.peak_velocity")
               ? ratio_of(e, "flow.flow_rate")
               : NAN;
}

static double pressure_ratio_if_flowing(const rl_evidence *e) {
    return isnan(flow_ratio(e)) ? NAN : pressure_ratio(e);
}

static double mean_shear_ratio(const rl_evidence *e) {
    return ratio_of(e, "flow.wall_shear_mean");
}

static double greatest_shear_ratio(const rl_evidence *e) {
    return ratio_of(e, "flow.wall_shear_max");
}

static const rl_figure FLOW[] = {
    {"comparison.flow_rate_ratio", "Flow rate, with cells over without", "", RL_TIME_MEAN,
     RL_LISTED, .number = flow_ratio},
    {"comparison.pressure_drop_ratio", "Pressure drop, with cells over without", "", RL_TIME_MEAN,
     RL_HEADLINE, .number = pressure_ratio_if_flowing},
    {"comparison.wall_shear_mean_ratio", "Mean wall shear, with cells over without", "",
     RL_TIME_MEAN, RL_HEADLINE, .number = mean_shear_ratio},
    {"comparison.wall_shear_max_ratio", "Greatest wall shear, with cells over without", "",
     RL_TIME_MEAN, RL_LISTED, .number = greatest_shear_ratio},
    {0}};

const rl_subject rl_comparison_figures = {.figures = FLOW, .applies = is_compared};

static const struct {
    const char *name, *of_field, *of_cells;
} BASES[] = {
    {"stress", "damage.hemolysis_percent.stress", "damage.hemolysis_percent.particulate_stress"},
    {"strain", "damage.hemolysis_percent.strain", "damage.hemolysis_percent.particulate"},
    {"membrane", "damage.hemolysis_percent.stress", "damage.hemolysis_percent.membrane"}};

static size_t basis_count(const rl_evidence *e) {
    const bool is_elastic = rl_results_find(e->particulate, BASES[RL_COUNT(BASES) - 1].of_cells);
    return RL_COUNT(BASES) - !is_elastic;
}

static const char *basis_name(const rl_evidence *e) {
    return BASES[e->item].name;
}

static double of_continuum(const rl_evidence *e) {
    return rl_results_number(e->continuum, BASES[e->item].of_field);
}

static double of_field(const rl_evidence *e) {
    return rl_results_number(e->particulate, BASES[e->item].of_field);
}

static double of_cells(const rl_evidence *e) {
    return rl_results_number(e->particulate, BASES[e->item].of_cells);
}

static double flow_factor(const rl_evidence *e) {
    return of_field(e) / of_continuum(e);
}

static double whereabouts_factor(const rl_evidence *e) {
    return of_cells(e) / of_field(e);
}

static double total_factor(const rl_evidence *e) {
    return of_cells(e) / of_continuum(e);
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    const double fewest_cells = 100,
                 count = rl_results_number(e->particulate, "damage.particulate.count");
    if (count < fewest_cells)
        rl_note(notes, "the index of the cells is from only %.0f of them, so it may be far off: %s",
                count,
                rl_results_find(e->particulate, "flow.pressure_drop") ? "run for longer"
                                                                      : "use a longer vessel");
}

static const rl_figure SPLIT[] = {
    {"comparison.hemolysis.*.continuum", "The continuum", "%", RL_TIME_MEAN, RL_LISTED,
     .number = of_continuum},
    {"comparison.hemolysis.*.flow_factor", "Factor of the changed flow", "", RL_TIME_MEAN,
     RL_LISTED, .number = flow_factor},
    {"comparison.hemolysis.*.field", "The field among cells", "%", RL_TIME_MEAN, RL_LISTED,
     .number = of_field},
    {"comparison.hemolysis.*.whereabouts_factor", "Factor of the cells' whereabouts", "",
     RL_TIME_MEAN, RL_LISTED, .number = whereabouts_factor},
    {"comparison.hemolysis.*.cells", "The cells", "%", RL_TIME_MEAN, RL_LISTED, .number = of_cells},
    {"comparison.hemolysis.*.factor", "Both factors", "", RL_TIME_MEAN, RL_LISTED,
     .number = total_factor},
    {0}};

const rl_subject rl_split_figures = {.figures = SPLIT,
                                     .applies = is_compared,
                                     .items = basis_count,
                                     .name = basis_name,
                                     .remark = remark};
