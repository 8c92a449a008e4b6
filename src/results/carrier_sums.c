#include "results/carrier_sums.h"

#include "analysis/quantiles.h"

#include <string.h>

/* What is measured of each: its index by a law, or else its effective shear. */
typedef struct {
    bool is_index, of_membrane;
    int law, basis;
} measure;

static bool has_carriers(const rl_simulation *s, size_t kind) {
    return kind == RL_OF_TRACERS ? s->tracers != NULL : s->plan.packing.count > 0;
}

static bool left_in_time(const rl_averages *averages, const rl_carried *carrier) {
    const rl_time_span span = rl_averages_span(averages);
    const double step = (double)carrier->step;
    return span.steps == 0 ||
           (step > span.from && (averages->whole_steps == 0 || step <= span.from + span.steps));
}

static rl_status list_own(const rl_simulation *s, size_t kind, rl_carried_list *own) {
    if (s->openings) {
        const rl_carried_list *departed =
            kind == RL_OF_TRACERS ? &s->tracers->departed : &s->departed_cells;
        for (size_t n = 0; n < departed->count; n++)
            if (left_in_time(&s->averages, &departed->items[n]))
                RL_TRY(RL_APPEND(*own, departed->items[n]));
    } else if (kind == RL_OF_TRACERS) {
        for (size_t n = 0; n < s->tracers->own.count; n++)
            RL_TRY(RL_APPEND(*own, s->tracers->own.items[n].carried));
    } else {
        const rl_cell_store *store = &s->suspension->store;
        for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own;
             cell++)
            if (cell->pose.kind == 0)
                RL_TRY(RL_APPEND(*own, rl_carried_by(cell)));
    }
    return RL_OK;
}

/* This rank's. Collective. */
static rl_status list_carriers(const rl_simulation *s, size_t kind, rl_carried **own,
                               size_t *count) {
    rl_carried_list list = {0};
    const rl_status status = has_carriers(s, kind) ? list_own(s, kind, &list) : RL_OK;
    *own = list.items;
    *count = list.count;
    return rl_agree(&s->comm, status);
}

static double value_of(const rl_simulation *s, measure what, const rl_carried *carrier) {
    const rl_damage_model *model = &s->damage->options.model;
    if (what.of_membrane)
        return pow(carrier->membrane_doses[what.law], model->laws[what.law].beta);
    if (what.is_index)
        return rl_hemolysis_percent(&model->laws[what.law],
                                    carrier->state[rl_dose_index(what.law, what.basis)]);
    return rl_effective_shear(model, carrier->state[RL_LOG_LAMBDA1],
                              carrier->state[RL_LOG_LAMBDA3]);
}

/* The order of the carriers depends on the ranks, and on whether the run was resumed. With these
 * longer sums, that shows only below the digits of a summary. NaN if there are none. */
static double mean_of(const rl_simulation *s, measure what, const rl_carried *own, size_t count) {
    long double total = 0, weight = 0;
    for (size_t n = 0; n < count; n++) {
        total += own[n].weight * value_of(s, what, &own[n]);
        weight += own[n].weight;
    }
    double sums[] = {(double)total, (double)weight};
    rl_comm_sum(&s->comm, sums, RL_COUNT(sums));
    return sums[0] / sums[1];
}

/* The standard error of that mean, if they were drawn at random. */
static double error_of(const rl_simulation *s, measure what, const rl_carried *own, size_t count,
                       double mean) {
    long double scatter = 0, weight = 0;
    for (size_t n = 0; n < count; n++) {
        scatter += rl_square(own[n].weight * (value_of(s, what, &own[n]) - mean));
        weight += own[n].weight;
    }
    double sums[] = {(double)scatter, (double)weight, (double)count};
    rl_comm_sum(&s->comm, sums, RL_COUNT(sums));
    return sqrt(sums[0] * sums[2] / (sums[2] - 1)) / sums[1];
}

static double lost_share(const rl_simulation *s, const rl_carried *own, size_t count) {
    double sums[2] = {0};
    for (size_t n = 0; n < count; n++) {
        if (s->openings && own[n].opening == RL_WALL)
            sums[0] += own[n].weight;
        sums[1] += own[n].weight;
    }
    rl_comm_sum(&s->comm, sums, 2);
    return sums[0] / sums[1];
}

static size_t both_kinds(const rl_simulation *s) {
    return s->damage ? RL_CARRIER_KINDS : 0;
}

static rl_status sample_carriers(const rl_simulation *s, double *values) {
    for (size_t kind = 0; kind < RL_CARRIER_KINDS; kind++, values += RL_CARRIER_PARTS) {
        RL_SCOPED rl_carried *own = NULL;
        size_t count;
        RL_TRY(list_carriers(s, kind, &own, &count));
        values[RL_CARRIER_COUNT] =
            has_carriers(s, kind) ? (double)rl_comm_total(&s->comm, (int64_t)count) : NAN;
        values[RL_CARRIER_SHEAR] = mean_of(s, (measure){0}, own, count);
        values[RL_CARRIER_LOST_SHARE] = kind == RL_OF_TRACERS ? lost_share(s, own, count) : NAN;
    }
    return RL_OK;
}

const rl_sum rl_carrier_sum = {.name = "carriers",
                               .reduction = RL_SUM_FINAL,
                               .parts = {"count", "effective_shear", "lost_share"},
                               .items = both_kinds,
                               .sample = sample_carriers};

static size_t each_law(const rl_simulation *s) {
    return s->damage ? (size_t)s->damage->options.model.law_count : 0;
}

static measure index_by(int law, int basis) {
    return (measure){.is_index = true, .law = law, .basis = basis};
}

static rl_status sample_indices(const rl_simulation *s, double *values) {
    for (size_t kind = 0; kind < RL_CARRIER_KINDS; kind++) {
        RL_SCOPED rl_carried *own = NULL;
        size_t count;
        RL_TRY(list_carriers(s, kind, &own, &count));
        const int first = kind == RL_OF_CELLS ? RL_CELLS_STRESS : RL_TRACERS_STRESS;
        double *of_law = values;
        for (int l = 0; l < (int)each_law(s); l++, of_law += RL_CARRIER_INDICES) {
            if (kind == RL_OF_CELLS)
                of_law[RL_CELLS_MEMBRANE] =
                    rl_deforms(s->plan.suspension.kinds)
                        ? mean_of(s, (measure){.of_membrane = true, .law = l}, own, count)
                        : NAN;
            for (int basis = RL_BY_STRESS; basis <= RL_BY_STRAIN; basis++) {
                const double mean = of_law[first + basis] =
                    mean_of(s, index_by(l, basis), own, count);
                if (kind == RL_OF_TRACERS)
                    of_law[RL_TRACERS_STRESS_ERROR + basis] =
                        error_of(s, index_by(l, basis), own, count, mean);
            }
        }
    }
    return RL_OK;
}

const rl_sum rl_carrier_index_sum = {.name = "carrier_indices",
                                     .reduction = RL_SUM_FINAL,
                                     .parts = {"cells_stress", "cells_strain", "tracers_stress",
                                               "tracers_strain", "tracers_stress_error",
                                               "tracers_strain_error", "cells_membrane"},
                                     .items = each_law,
                                     .sample = sample_indices};

static rl_status quantiles_of(const rl_evidence *e, measure what, rl_numbers *quantiles) {
    const rl_simulation *s = e->s;
    RL_SCOPED rl_carried *own = NULL;
    RL_SCOPED rl_weighted *values = NULL;
    size_t count;
    if (!(rl_summed(e, &rl_carrier_sum, e->item, RL_CARRIER_COUNT) > 0))
        return RL_OK;
    RL_TRY(list_carriers(s, e->item, &own, &count));
    RL_TRY(rl_agree(&s->comm, RL_NEW(values, count)));
    RL_TRY(rl_agree(&s->comm, RL_RESERVE(*quantiles, RL_QUANTILES + 1)));
    for (size_t n = 0; n < count; n++)
        values[n] = (rl_weighted){.value = value_of(s, what, &own[n]), .weight = own[n].weight};
    rl_quantiles(&s->comm, values, count, quantiles->items);
    quantiles->count = RL_QUANTILES + 1;
    return RL_OK;
}

rl_status rl_carrier_shear_quantiles(const rl_evidence *e, rl_numbers *quantiles) {
    return quantiles_of(e, (measure){0}, quantiles);
}

rl_status rl_carrier_index_quantiles(const rl_evidence *e, rl_numbers *quantiles) {
    return quantiles_of(e, index_by(0, RL_BY_STRAIN), quantiles);
}
