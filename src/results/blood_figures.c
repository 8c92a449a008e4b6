/* How the cells lie and what that does to the flow, beside measurements of blood. */
#include "results/subjects.h"

#include "analysis/pries.h"
#include "analysis/rheometry.h"
#include "plan/inlet_plan.h"
#include "results/cell_sums.h"
#include "results/flow_sums.h"
#include "results/kinds.h"

/* Of a discharge hematocrit that is held. */
static const double NOTED_MISS = 0.03;

static bool has_blood(const rl_evidence *e) {
    return rl_is_sound(e) && e->s->suspension && e->plan->packing.count > 0;
}

static bool has_wall(const rl_evidence *e) {
    return e->plan->geometry->survey.wall_area > 0;
}

static double bluntness(const rl_evidence *e) {
    return rl_bluntness(&e->scene, &e->blood->profile);
}

static double bulk_shear_rate(const rl_evidence *e) {
    return rl_bulk_of(&e->scene, &e->blood->profile).shear_rate;
}

static double bulk_viscosity(const rl_evidence *e) {
    return isnan(rl_course_mean_share(&e->plan->course))
               ? NAN
               : rl_mean_couette_stress(e) / fabs(bulk_shear_rate(e));
}

static double bulk_hematocrit(const rl_evidence *e) {
    return rl_bulk_of(&e->scene, &e->blood->profile).hematocrit;
}

static double hematocrit_ratio(const rl_evidence *e) {
    return e->s->openings ? NAN : rl_tube_hematocrit(e) / rl_discharge_hematocrit(e);
}

static double free_layer(const rl_evidence *e) {
    return rl_cell_free_layer(&e->blood->profile,
                              rl_cell_tally_fraction(&e->scene, &e->blood->tally.cells, 0));
}

static double mean_over_red_cells(const rl_evidence *e, const double sums[RL_CENTRE_BINS]) {
    double total = 0;
    for (int b = 0; b < RL_CENTRE_BINS; b++)
        total += sums[b] * RL_TALLY_UNIT;
    return has_wall(e) ? total / rl_kind_centres(&e->blood->tally.cells, 0) : NAN;
}

static double order(const rl_evidence *e) {
    return 1.5 * mean_over_red_cells(e, e->blood->tally.cells.facing) - 0.5;
}

static double inclination(const rl_evidence *e) {
    return mean_over_red_cells(e, e->blood->tally.cells.tilt);
}

static double own_load(const rl_evidence *e) {
    return rl_deforms(e->plan->suspension.kinds)
               ? rl_cell_tally_load(&e->scene, &e->blood->tally.cells, e->part, 0, RL_CENTRE_BINS)
               : NAN;
}

static double blocks(const rl_evidence *e) {
    return (double)e->s->averages.blocks.count;
}

/* An unbranched chain has one bond fewer than cells. */
static double rouleau_size(const rl_evidence *e) {
    const rl_cell_tally *tally = &e->blood->tally.cells;
    double sticky = 0;
    for (int k = 0; k < e->plan->suspension.kind_count; k++)
        if (e->plan->suspension.kinds[k].adhesion > 0)
            sticky += rl_kind_centres(tally, k);
    return sticky > 0 ? sticky / rl_max(sticky - tally->bonds / 2, tally->samples) : NAN;
}

static rl_status rouleau_counts(const rl_evidence *e, rl_numbers *counts) {
    for (size_t n = 0; n < e->rouleaux->count; n++)
        RL_TRY(RL_APPEND(*counts, (double)e->rouleaux->items[n]));
    return RL_OK;
}

static double largest_rouleau(const rl_evidence *e) {
    return e->plan->settings.cells.aggregation ? (double)e->rouleaux->count : NAN;
}

static double stacked_share(const rl_evidence *e) {
    double cells = 0;
    for (size_t n = 0; n < e->rouleaux->count; n++)
        cells += (double)(n + 1) * (double)e->rouleaux->items[n];
    return cells > 0 ? 1 - (double)e->rouleaux->items[0] / cells : NAN;
}

/* One of Pries's laws, in a periodic tube. */
static double in_glass(const rl_evidence *e, double (*law)(double diameter, double discharge)) {
    const rl_geometry_options *shape = &e->plan->geometry->options;
    const double discharge = rl_discharge_hematocrit(e);
    return shape->shape == RL_TUBE && !e->s->openings && !e->s->bodies && discharge > 0 &&
                   discharge < 1
               ? law(shape->diameter, discharge)
               : NAN;
}

static double glass_viscosity(const rl_evidence *e) {
    return in_glass(e, rl_pries_relative_viscosity);
}

static double glass_ratio(const rl_evidence *e) {
    return in_glass(e, rl_pries_hematocrit_ratio);
}

static double glass_hematocrit(const rl_evidence *e) {
    return rl_discharge_hematocrit(e) * glass_ratio(e);
}

static double whole_blood_viscosity(const rl_evidence *e) {
    return rl_whole_blood_viscosity(bulk_shear_rate(e));
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    const double target = e->s->hematocrit_control.target;
    if (target == 0)
        return;
    const double miss = rl_discharge_hematocrit(e) / rl_mixed_hematocrit(e->plan, target) - 1;
    if (fabs(miss) > NOTED_MISS)
        rl_note(notes,
                "the discharge hematocrit is %+.0f %% of itself off that asked for: run longer, or "
                "lengthen the vessel to hold more cells",
                100 * miss);
}

static const rl_figure BLOOD[] = {
    {"flow.bulk_viscosity", "Viscosity in the bulk", "Pa s", RL_TIME_MEAN, RL_HEADLINE,
     .sum = &rl_flow_sum, .number = bulk_viscosity, .has_error = true, .noted_drift = 0.02},
    {"flow.bulk_shear_rate", "Shear rate in the bulk", "1/s", RL_TIME_MEAN, RL_LISTED,
     .number = bulk_shear_rate, .has_error = true, .noted_drift = 0.02},
    {"flow.bluntness", "Bluntness (2 is a parabola)", "", RL_TIME_MEAN, RL_LISTED,
     .number = bluntness, .has_error = true, .noted_drift = 0.05},
    {"cells.hematocrit_ratio", "Tube over discharge hematocrit", "", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_flow_sum, .number = hematocrit_ratio, .has_error = true},
    {"cells.cell_free_layer", "Cell-free layer", "m", RL_TIME_MEAN, RL_HEADLINE,
     .number = free_layer, .has_error = true, .noted_drift = 0.05},
    {"cells.bulk_hematocrit", "Hematocrit in the bulk", "", RL_TIME_MEAN, RL_LISTED, RL_IN_PERCENT,
     .number = bulk_hematocrit, .has_error = true, .noted_drift = 0.02},
    {"cells.orientation_order", "Alignment with the wall", "", RL_TIME_MEAN, RL_LISTED,
     .number = order, .has_error = true, .noted_drift = 0.1},
    {"cells.inclination", "Inclination to the flow", "rad", RL_TIME_MEAN, RL_LISTED, RL_IN_DEGREES,
     .number = inclination, .has_error = true, .noted_drift = 0.1},
    {"cells.elongation", "Elongation", "", RL_TIME_MEAN, RL_LISTED, .part = RL_ELONGATION,
     .number = own_load, .has_error = true},
    {"cells.tank_treading_frequency", "Tank-treading frequency", "Hz", RL_TIME_MEAN, RL_LISTED,
     .part = RL_TREADING, .number = own_load, .has_error = true},
    {"cells.membrane_tension", "Membrane tension", "N/m", RL_TIME_MEAN, RL_LISTED,
     .part = RL_TENSION, .number = own_load, .has_error = true},
    {"cells.equivalent_stress", "Steady shear stress that loads a membrane alike", "Pa",
     RL_TIME_MEAN, RL_LISTED, .part = RL_EQUIVALENT_STRESS, .number = own_load, .has_error = true},
    {"cells.blocks", "Blocks of time behind the errors", "", RL_FINAL, .number = blocks,
     .is_count = true},
    {"cells.rouleaux.mean_size", "Cells in a rouleau, mean", "", RL_TIME_MEAN, RL_HEADLINE,
     .number = rouleau_size, .has_error = true, .noted_drift = 0.1},
    {"cells.rouleaux.size_counts", "Rouleaux of each size, from 1", "", RL_FINAL,
     .list = rouleau_counts, .is_count = true},
    {"cells.rouleaux.largest", "Cells in the largest rouleau", "", RL_FINAL, RL_LISTED,
     .number = largest_rouleau, .is_count = true},
    {"cells.rouleaux.stacked_share", "Share of cells in rouleaux", "", RL_FINAL,
     .number = stacked_share},
    {"reference.relative_viscosity", "Relative viscosity in glass tubes (Pries et al. 1992)", "",
     RL_TIME_MEAN, RL_LISTED, .sum = &rl_flow_sum, .number = glass_viscosity},
    {"reference.tube_hematocrit", "Tube hematocrit in glass tubes", "", RL_TIME_MEAN, RL_LISTED,
     RL_IN_PERCENT, .sum = &rl_flow_sum, .number = glass_hematocrit},
    {"reference.hematocrit_ratio", "Tube over discharge hematocrit in glass tubes", "",
     RL_TIME_MEAN, RL_LISTED, .sum = &rl_flow_sum, .number = glass_ratio},
    {"reference.bulk_viscosity", "Viscosity of human blood (Carreau-Yasuda)", "Pa s", RL_TIME_MEAN,
     RL_LISTED, .number = whole_blood_viscosity},
    {0}};

const rl_subject rl_blood_figures = {.figures = BLOOD, .applies = has_blood, .remark = remark};

static bool has_kinds(const rl_evidence *e) {
    return has_blood(e) && e->plan->suspension.kind_count > 1;
}

static size_t kind_count(const rl_evidence *e) {
    return (size_t)e->plan->suspension.kind_count;
}

static const char *kind_name(const rl_evidence *e) {
    return rl_kind_name(e->s, (int)e->item);
}

static double centres(const rl_evidence *e) {
    return rl_kind_centres(&e->blood->tally.cells, (int)e->item);
}

static double mean_count(const rl_evidence *e) {
    return centres(e) / e->blood->tally.cells.samples;
}

static double tube_fraction(const rl_evidence *e) {
    return rl_cell_tally_fraction(&e->scene, &e->blood->tally.cells, (int)e->item);
}

static double discharge_fraction(const rl_evidence *e) {
    if (e->s->openings || e->plan->forecast.flow_rate == 0 || !e->plan->geometry->survey.straight)
        return NAN;
    const double speed = e->blood->tally.cells.travel[e->item] * RL_TALLY_UNIT *
                         rl_unit_speed(&e->plan->units) / centres(e);
    return tube_fraction(e) * speed / rl_mean_velocity(e);
}

static double wall_distance(const rl_evidence *e) {
    double total = 0;
    for (int b = 0; b < RL_CENTRE_BINS; b++)
        total +=
            e->blood->tally.cells.centres[e->item][b] * (b + 0.5) * rl_centre_bin_width(&e->scene);
    return has_wall(e) ? total / centres(e) : NAN;
}

static const rl_figure KIND[] = {
    {"cells.kinds.*.count", "Number", "", RL_TIME_MEAN, RL_LISTED, .number = mean_count},
    {"cells.kinds.*.tube_fraction", "Share of the vessel", "", RL_TIME_MEAN, RL_LISTED,
     RL_IN_PERCENT, .number = tube_fraction},
    {"cells.kinds.*.discharge_fraction", "Share of the flow", "", RL_TIME_MEAN, RL_LISTED,
     RL_IN_PERCENT, .sum = &rl_flow_sum, .number = discharge_fraction},
    {"cells.kinds.*.wall_distance", "Distance from the wall", "m", RL_TIME_MEAN, RL_LISTED,
     .number = wall_distance, .has_error = true},
    {0}};

const rl_subject rl_kind_figures = {
    .figures = KIND, .applies = has_kinds, .items = kind_count, .name = kind_name};
