/* Hemolysis by each estimate: for the first law, for every law, and at each outlet. */
#include "results/subjects.h"

#include "analysis/doses.h"
#include "results/carrier_sums.h"
#include "results/flow_sums.h"

#include <string.h>

/* The field itself takes a hundred steps or more in a cycle. */
enum { SAMPLES_A_CYCLE = 256, RATE_SAMPLES_A_CYCLE = 32 };

/* The modified index of hemolysis is in parts per million. */
static const double MIH_IN_A_PERCENT = 1e4;

/* Of the flow; and the times that the vessel's volume must pass before its outflow is settled. */
static const double NOTED_LOST_SHARE = 0.02, FEWEST_WASHES = 2.5;

/* Cells and bodies make the index fluctuate by more, so only flows without them are held to it. */
static const double NOTED_RISE = 0.02;

/* The history of a pulse is too spiky to show that. In a pulsing pipe, the index is 12 % short of
 * its last value after 12 washes, and 3 % after 23. */
static const double WASHES_FOR_WALL_LAYER = 25;

static bool has_damage(const rl_evidence *e) {
    return rl_is_sound(e) && e->s->damage;
}

static size_t laws_of(const rl_simulation *s) {
    return s->damage ? (size_t)s->damage->options.model.law_count : 0;
}

static size_t laws_at_each_opening(const rl_simulation *s) {
    return laws_of(s) * s->plan.opening_count;
}

static size_t laws_if_periodic(const rl_simulation *s) {
    return s->openings ? 0 : laws_of(s);
}

/* An item is an rl_outflow. */
static rl_status sample_doses(const rl_simulation *s, double *values) {
    const rl_scene scene = rl_simulation_scene(s);
    const size_t items = s->openings ? laws_at_each_opening(s) : laws_of(s);
    rl_doses_add(&scene, (int)laws_of(s), (rl_outflow *)values);
    rl_comm_sum(&s->comm, values, (int)(items * sizeof(rl_outflow) / sizeof *values));
    return RL_OK;
}

#define OUTFLOW_PARTS                                                                              \
    {                                                                                              \
        "weight", "residence", "stress", "strain", "cell_weight", "cell_strain", "gross_weight",   \
            "gross_residence", "gross_stress", "gross_strain", "gross_cell_weight",                \
            "gross_cell_strain"                                                                    \
    }

static const rl_sum OUTFLOW = {.name = "outflow_doses",
                               .reduction = RL_SUM_MEAN,
                               .parts = OUTFLOW_PARTS,
                               .items = laws_at_each_opening,
                               .sample = sample_doses,
                               .samples_a_cycle = SAMPLES_A_CYCLE};

/* Nothing leaves a periodic vessel, so its doses only grow. */
static const rl_sum VOLUME = {.name = "volume_doses",
                              .reduction = RL_SUM_FINAL,
                              .parts = OUTFLOW_PARTS,
                              .items = laws_if_periodic,
                              .sample = sample_doses};

static size_t laws_in_a_pump(const rl_simulation *s) {
    return s->openings && s->bodies ? laws_of(s) : 0;
}

static rl_status sample_dose_rates(const rl_simulation *s, double *values) {
    const rl_scene scene = rl_simulation_scene(s);
    rl_dose_rates_add(&scene, (int)laws_of(s), values);
    rl_comm_sum(&s->comm, values, (int)laws_of(s));
    return RL_OK;
}

static const rl_sum DOSE_RATES = {.name = "dose_rates",
                                  .reduction = RL_SUM_MEAN,
                                  .parts = {"stress"},
                                  .items = laws_in_a_pump,
                                  .sample = sample_dose_rates,
                                  .samples_a_cycle = RATE_SAMPLES_A_CYCLE};

/* The index of the mean dose (Garon and Farinas 2004), which needs no blood to have come out. */
static double by_volume(const rl_evidence *e) {
    const rl_law *law = &e->s->damage->options.model.laws[e->item];
    if (laws_in_a_pump(e->s) == 0 || law->name == RL_PORE || !(rl_mean_flow_rate(e) > 0))
        return NAN;
    return rl_hemolysis_percent(
        law, pow(rl_summed(e, &DOSE_RATES, e->item, 0) / rl_mean_flow_rate(e), law->beta));
}

static rl_outflow doses_of(const rl_evidence *e, const rl_sum *sum, size_t item) {
    rl_outflow doses;
    for (int part = 0; part < RL_DOSE_PARTS; part++) {
        doses.net.of[part] = rl_summed(e, sum, item, part);
        doses.gross.of[part] = rl_summed(e, sum, item, RL_DOSE_PARTS + part);
    }
    return doses;
}

static rl_outflow doses_at(const rl_evidence *e, size_t opening, size_t law) {
    return doses_of(e, &OUTFLOW, opening * laws_of(e->s) + law);
}

/* By the law that is the evidence's item. */
static double field_mean(const rl_evidence *e) {
    rl_outflow all = e->s->openings ? (rl_outflow){0} : doses_of(e, &VOLUME, e->item);
    for (size_t o = 0; o < e->plan->opening_count; o++) {
        const rl_outflow here = doses_at(e, o, e->item);
        rl_outflow_merge(&all, &here);
    }
    return rl_doses_mean(rl_outflow_doses(&all), e->part);
}

static double weighted_field_mean(const rl_evidence *e) {
    return e->plan->packing.count > 0 ? field_mean(e) : NAN;
}

static const char *law_name(const rl_evidence *e) {
    return rl_law_names[e->s->damage->options.model.laws[e->item].name];
}

static rl_path first_law(const rl_evidence *e) {
    return rl_path_format("%s", law_name(e));
}

static rl_path law_source(const rl_evidence *e) {
    return rl_path_format("%s", e->s->damage->options.model.laws[0].source);
}

/* Of the history's strain-based index, which is the last to settle. NaN with no rows.
 */
static double mean_index(const rl_record *record, double from, double to) {

    double sum = 0, rows = 0;
    for (const rl_history_row *row = record->history.items;
         row < record->history.items + record->history.count; row++)
        if (row->time > from && row->time <= to) {
            sum += row->strain_hemolysis;
            rows++;
        }
    return sum / rows;
}

/* From one fifth of the run to the last. */
static double last_rise(const rl_evidence *e) {
    const double end = e->scene.time;
    return mean_index(&e->s->record, 0.8 * end, end) /
               mean_index(&e->s->record, 0.6 * end, 0.8 * end) -
           1;
}

static void note_washes(const rl_evidence *e, rl_notes *notes) {
    if (!e->s->openings || e->plan->damage.steady)
        return;
    const double until = e->plan->period > 0
                             ? (e->span.from + e->span.steps / 2) * e->plan->units.time
                             : e->scene.time;
    const double start = (double)e->plan->schedule.damage_start * e->plan->units.time,
                 washes = rl_max(until - start, 0) * rl_mean_flow_rate(e) /
                          e->plan->geometry->survey.volume;
    if ((e->s->bodies || e->plan->period > 0 || e->scene.is_imported) && washes < FEWEST_WASHES)
        rl_note(notes,
                "only %.2g times the vessel's volume has passed, so the hemolysis at the outlet is "
                "still rising: run for longer",
                washes);
    else if (e->s->bodies || e->s->suspension)
        return;
    else if (e->plan->period > 0 && washes < WASHES_FOR_WALL_LAYER)
        rl_note(notes,
                "%.0f times the vessel's volume has passed, and the slow blood by the wall needs "
                "about %.0f to come out: the hemolysis at the outlet may be a tenth too low",
                washes, WASHES_FOR_WALL_LAYER);
    else if (e->plan->period == 0 && last_rise(e) > NOTED_RISE)
        rl_note(notes,
                "the hemolysis at the outlet is still rising, by %.1f %% in the last fifth of the "
                "run: the slow "
                "blood by the wall has yet to come out. Run for longer",
                100 * last_rise(e));
}

/* Both estimate the same thing, by the first law. */
static void note_disagreement(const rl_evidence *e, rl_notes *notes) {
    const double noted_share = 0.1, standard_errors = 3;
    rl_evidence by_stress = *e;
    by_stress.item = 0;
    by_stress.part = RL_DOSE_STRESS;
    const double field = field_mean(&by_stress),
                 tracers = rl_summed(e, &rl_carrier_index_sum, 0, RL_TRACERS_STRESS),
                 error = rl_summed(e, &rl_carrier_index_sum, 0, RL_TRACERS_STRESS_ERROR);
    if (tracers > 0 && fabs(field - tracers) > standard_errors * error &&
        fabs(field - tracers) > noted_share * tracers)
        rl_note(notes,
                "the field's stress-based index is %.2f times the tracers', which is more than "
                "chance: trust neither more closely than that, and try a finer lattice.spacing",
                field / tracers);
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    const double lost = rl_summed(e, &rl_carrier_sum, RL_OF_TRACERS, RL_CARRIER_LOST_SHARE);
    if (lost > NOTED_LOST_SHARE)
        rl_note(notes,
                "tracers that carry %.0f %% of the flow ran into the wall or never came out, and "
                "count with the dose that they had by then",
                100 * lost);
    note_washes(e, notes);
    if (e->s->tracers)
        note_disagreement(e, notes);
    for (size_t o = 0; o < e->plan->opening_count; o++) {
        const rl_outflow doses = doses_at(e, o, 0);
        if (rl_outflow_mostly_returns(&doses)) {
            rl_note(notes,
                    "most of what leaves by \"%s\" flows back, so its hemolysis is that of the "
                    "blood that passes either way, and not that of one passage",
                    e->plan->opening_names[o]);
            break;
        }
    }
}

static const rl_figure FIRST_LAW[] = {
    {"damage.law", "Name of the first law", "", RL_SETTING, .text = first_law},
    {"damage.law_source", "Law", "", RL_SETTING, RL_LISTED, .text = law_source},
    {"damage.hemolysis_percent.stress", "Hemolysis, stress-based", "%", RL_CYCLE_MEAN, RL_HEADLINE,
     .sum = &OUTFLOW, .also = &VOLUME, .part = RL_DOSE_STRESS, .number = field_mean},
    {"damage.hemolysis_percent.strain", "Hemolysis, strain-based", "%", RL_CYCLE_MEAN, RL_HEADLINE,
     .sum = &OUTFLOW, .also = &VOLUME, .part = RL_DOSE_STRAIN, .number = field_mean},
    {"damage.hemolysis_percent.strain_weighted", "Hemolysis, weighted by hematocrit", "%",
     RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW, .also = &VOLUME, .part = RL_DOSE_CELL_STRAIN,
     .number = weighted_field_mean},
    {"damage.hemolysis_percent.particulate_stress", "Hemolysis cell by cell, stress-based", "%",
     RL_TIME_MEAN, .sum = &rl_carrier_index_sum, .part = RL_CELLS_STRESS},
    {"damage.hemolysis_percent.particulate", "Hemolysis, cell by cell", "%", RL_TIME_MEAN,
     RL_LISTED, .sum = &rl_carrier_index_sum, .part = RL_CELLS_STRAIN},
    {"damage.hemolysis_percent.membrane", "Hemolysis by each cell's membrane stress", "%",
     RL_TIME_MEAN, RL_LISTED, .sum = &rl_carrier_index_sum, .part = RL_CELLS_MEMBRANE},
    {"damage.hemolysis_percent.tracers_stress", "Hemolysis of tracers, stress-based", "%",
     RL_TIME_MEAN, RL_LISTED, .sum = &rl_carrier_index_sum, .part = RL_TRACERS_STRESS,
     .error_part = RL_TRACERS_STRESS_ERROR},
    {"damage.hemolysis_percent.tracers", "Hemolysis of tracers, strain-based", "%", RL_TIME_MEAN,
     RL_LISTED, .sum = &rl_carrier_index_sum, .part = RL_TRACERS_STRAIN,
     .error_part = RL_TRACERS_STRAIN_ERROR},
    {"damage.residence_time", "Residence time", "s", RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW,
     .also = &VOLUME, .part = RL_DOSE_RESIDENCE, .number = field_mean},
    {0}};

const rl_subject rl_hemolysis_figures = {
    .figures = FIRST_LAW, .applies = has_damage, .remark = remark};

static size_t law_count(const rl_evidence *e) {
    return laws_of(e->s);
}

static const rl_figure EACH_LAW[] = {
    {"damage.laws.*.stress", "Field, by stress", "%", RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW,
     .also = &VOLUME, .part = RL_DOSE_STRESS, .number = field_mean},
    {"damage.laws.*.stress_volume", "By the stress over the volume", "%", RL_CYCLE_MEAN, RL_LISTED,
     .sum = &DOSE_RATES, .number = by_volume},
    {"damage.laws.*.strain", "Field, by strain", "%", RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW,
     .also = &VOLUME, .part = RL_DOSE_STRAIN, .number = field_mean},
    {"damage.laws.*.strain_weighted", "Field, weighted by hematocrit", "%", RL_CYCLE_MEAN,
     RL_LISTED, .sum = &OUTFLOW, .also = &VOLUME, .part = RL_DOSE_CELL_STRAIN,
     .number = weighted_field_mean},
    {"damage.laws.*.particulate_stress", "Cell by cell, by stress", "%", RL_TIME_MEAN,
     .sum = &rl_carrier_index_sum, .part = RL_CELLS_STRESS},
    {"damage.laws.*.particulate", "Cell by cell", "%", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_carrier_index_sum, .part = RL_CELLS_STRAIN},
    {"damage.laws.*.membrane", "Cell by cell, by membrane stress", "%", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_carrier_index_sum, .part = RL_CELLS_MEMBRANE},
    {"damage.laws.*.tracers_stress", "Tracers, by stress", "%", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_carrier_index_sum, .part = RL_TRACERS_STRESS,
     .error_part = RL_TRACERS_STRESS_ERROR},
    {"damage.laws.*.tracers", "Tracers, by strain", "%", RL_TIME_MEAN, RL_LISTED,
     .sum = &rl_carrier_index_sum, .part = RL_TRACERS_STRAIN,
     .error_part = RL_TRACERS_STRAIN_ERROR},
    {0}};

const rl_subject rl_law_figures = {
    .figures = EACH_LAW, .applies = has_damage, .items = law_count, .name = law_name};

static const char *outlet_name(const rl_evidence *e) {
    return e->plan->conditions[e->item].is_inlet ? NULL : rl_opening_name(e);
}

static double outlet_mean(const rl_evidence *e) {
    const rl_outflow doses = doses_at(e, e->item, 0);
    return rl_doses_mean(rl_outflow_doses(&doses), e->part);
}

static double mih(const rl_evidence *e) {
    return MIH_IN_A_PERCENT * outlet_mean(e);
}

static double nih(const rl_evidence *e) {
    return e->plan->settings.damage.hemoglobin * outlet_mean(e);
}

static const rl_figure OUTLET[] = {
    {"damage.openings.*.residence_time", "Residence time", "s", RL_CYCLE_MEAN, .sum = &OUTFLOW,
     .part = RL_DOSE_RESIDENCE, .number = outlet_mean},
    {"damage.openings.*.hemolysis_percent.stress", "Hemolysis by stress", "%", RL_CYCLE_MEAN,
     .sum = &OUTFLOW, .part = RL_DOSE_STRESS, .number = outlet_mean},
    {"damage.openings.*.hemolysis_percent.strain", "Hemolysis by strain", "%", RL_CYCLE_MEAN,
     .sum = &OUTFLOW, .part = RL_DOSE_STRAIN, .number = outlet_mean},
    {"damage.openings.*.mih.stress", "MIH by stress", "", RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW,
     .part = RL_DOSE_STRESS, .number = mih},
    {"damage.openings.*.mih.strain", "MIH by strain", "", RL_CYCLE_MEAN, RL_LISTED, .sum = &OUTFLOW,
     .part = RL_DOSE_STRAIN, .number = mih},
    {"damage.openings.*.nih.stress", "NIH by stress", "g/100 L", RL_CYCLE_MEAN, .sum = &OUTFLOW,
     .part = RL_DOSE_STRESS, .number = nih},
    {"damage.openings.*.nih.strain", "NIH by strain", "g/100 L", RL_CYCLE_MEAN, .sum = &OUTFLOW,
     .part = RL_DOSE_STRAIN, .number = nih},
    {0}};

const rl_subject rl_outlet_figures = {
    .figures = OUTLET, .applies = has_damage, .items = rl_opening_count, .name = outlet_name};

static size_t carrier_kinds(const rl_evidence *e) {
    (void)e;
    return RL_CARRIER_KINDS;
}

static const char *carrier_name(const rl_evidence *e) {
    return e->item == RL_OF_CELLS ? "particulate" : "tracers";
}

static const rl_figure CARRIERS[] = {
    {"damage.*.count", "Number of cells or tracers counted", "", RL_TIME_MEAN,
     .sum = &rl_carrier_sum, .part = RL_CARRIER_COUNT, .is_count = true},
    {"damage.*.effective_shear_mean", "Their effective shear, mean", "1/s", RL_TIME_MEAN,
     .sum = &rl_carrier_sum, .part = RL_CARRIER_SHEAR},
    {"damage.*.effective_shear_quantiles", "Their effective shear at 0, 5, ... 100 %", "1/s",
     RL_TIME_MEAN, .sum = &rl_carrier_sum, .list = rl_carrier_shear_quantiles},
    {"damage.*.hemolysis_quantiles", "Their strain-based index at 0, 5, ... 100 %", "%",
     RL_TIME_MEAN, .sum = &rl_carrier_sum, .list = rl_carrier_index_quantiles},
    {"damage.*.lost_share", "Share of tracers that never came out", "", RL_TIME_MEAN,
     .sum = &rl_carrier_sum, .part = RL_CARRIER_LOST_SHARE},
    {0}};

const rl_subject rl_carrier_figures = {
    .figures = CARRIERS, .applies = has_damage, .items = carrier_kinds, .name = carrier_name};
