#include "results/errors.h"

#include "analysis/blocks.h"
#include "analysis/correlated_error.h"

#include <string.h>

/* A row of `values` is one block: each result, then the profile's speeds, then its hematocrits. */
typedef struct {
    size_t count, width;
    double *values, *lengths;
} series;

/* The last block takes in what has come since it was closed. */
static void narrow_to_block(const rl_evidence *whole, size_t b, double *sums, rl_blood *blood) {
    const rl_averages *a = &whole->s->averages;
    const double *sets = a->sums.blocks.items;
    const bool is_last = b + 1 == a->blocks.count;
    memcpy(sums, whole->sums, a->sums.size * sizeof *sums);
    rl_sums_between(&a->sums, b > 0 ? sets + (b - 1) * a->sums.size : NULL,
                    is_last ? a->sums.current : sets + b * a->sums.size, sums);
    rl_tally_between(b > 0 ? &a->blocks.items[b - 1] : NULL,
                     is_last ? &whole->blood->tally : &a->blocks.items[b], &blood->tally);
    blood->profile = whole->blood->profile;
    rl_tally_profile(&blood->tally, &blood->profile);
}

static rl_status measure_blocks(const rl_evidence *whole, const rl_results *results, series *all) {
    const size_t bins = (size_t)whole->blood->profile.count;
    RL_SCOPED double *sums = NULL;
    RL_SCOPED rl_blood *blood = NULL;
    RL_TRY(RL_NEW(sums, whole->s->averages.sums.size));
    RL_TRY(RL_NEW(blood, 1));
    rl_evidence e = *whole;
    e.sums = sums;
    e.blood = blood;
    for (size_t b = 0; b < all->count; b++) {
        double *row = all->values + b * all->width;
        narrow_to_block(whole, b, sums, blood);
        all->lengths[b] = blood->tally.steps;
        for (size_t n = 0; n < results->of.count; n++) {
            const rl_result *result = &results->of.items[n];
            e.item = result->item;
            row[n] = result->figure->has_error ? rl_figure_number(result->figure, &e) : NAN;
        }
        memcpy(row + results->of.count, blood->profile.speed, bins * sizeof *row);
        memcpy(row + results->of.count + bins, blood->profile.hematocrit, bins * sizeof *row);
    }
    return RL_OK;
}

static void note_drifts(const series *all, rl_results *results) {
    rl_path drifting = {""};
    for (size_t n = 0; n < results->of.count; n++) {
        const rl_result *r = &results->of.items[n];
        if (r->figure->noted_drift == 0)
            continue;
        const double drift =
            rl_blocks_judge(all->values + n, all->width, all->lengths, all->count).drift;
        if (fabs(drift) > r->figure->noted_drift * fabs(r->number))
            drifting =
                rl_path_format("%s%s%s by %+.0f %%", drifting.text, drifting.text[0] ? ", " : "",
                               r->key, 100 * drift / fabs(r->number));
    }
    if (drifting.text[0])
        rl_note(&results->notes, "still drifting during the averages, so run longer: %s",
                drifting.text);
}

rl_status rl_errors_add(const rl_evidence *e, rl_results *results, double speed_error[RL_MOST_BINS],
                        double hematocrit_error[RL_MOST_BINS]) {
    const size_t figures = results->of.count, bins = (size_t)e->blood->profile.count,
                 count = e->s->averages.blocks.count, width = figures + 2 * bins;
    for (size_t b = 0; b < RL_MOST_BINS; b++)
        speed_error[b] = hematocrit_error[b] = NAN;
    if (count < RL_FEWEST_BLOCKS) {
        if (e->plan->packing.count > 0 && isinf(rl_plan_pace(e->plan)) && e->span.steps > 0)
            rl_note(&results->notes, "the averages are too short to give standard errors");
        return RL_OK;
    }
    RL_SCOPED double *values = NULL;
    RL_SCOPED double *lengths = NULL;
    RL_SCOPED double *errors = NULL;
    RL_TRY(RL_NEW(values, count * width));
    RL_TRY(RL_NEW(lengths, count));
    RL_TRY(RL_NEW(errors, width));
    series all = {.count = count, .width = width, .values = values, .lengths = lengths};
    RL_TRY(measure_blocks(e, results, &all));
    RL_TRY(rl_correlated_errors(values, width, lengths, count, errors));
    for (size_t n = 0; n < figures; n++)
        if (results->of.items[n].figure->has_error)
            results->of.items[n].error = errors[n];
    memcpy(speed_error, errors + figures, bins * sizeof *errors);
    memcpy(hematocrit_error, errors + figures + bins, bins * sizeof *errors);
    note_drifts(&all, results);
    return RL_OK;
}
