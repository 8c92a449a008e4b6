/* What a figure is worked out from. */
#ifndef RL_RESULTS_EVIDENCE_H
#define RL_RESULTS_EVIDENCE_H

#include "analysis/rouleaux.h"
#include "analysis/statistics.h"
#include "plan/resources.h"
#include "simulation/averages.h"

typedef enum {
    RL_PLANNED, /* and not built */
    RL_FAILED_RUN,
    RL_SOUND_RUN, /* which alone has sums */
    RL_COMPARED   /* a run with cells and its twin, of which there are only the results */
} rl_stage;

/* What `check` expects of a run. */
typedef struct {
    double steps, seconds;
    int ranks; /* zero unless a prediction for so many was asked for */
    rl_rank_resources resources;
} rl_expectation;

/* The profile, and with cells their tally, over a stretch of time. */
typedef struct {
    rl_profile profile;
    rl_tally tally;
} rl_blood;

typedef struct {
    const rl_simulation *s;
    const rl_plan *plan;
    rl_stage stage;
    rl_status outcome; /* of a run: RL_OK, RL_INTERRUPTED or RL_DIVERGED */
    rl_expectation expected;

    /* Of a sound run. For an error, the sums and the blood are those of one block after another. */
    rl_scene scene;
    rl_time_span span;
    const double *sums;
    const rl_blood *blood;
    const rl_size_counts *rouleaux;
    rl_cell_totals cells; /* at present */
    uint64_t checksum;

    const struct rl_results *particulate, *continuum; /* that are compared */

    size_t item; /* the opening, kind, law or body that is being asked about */
    int part;    /* as in the figure's row */
} rl_evidence;

/* The result of one part of a sum; NaN if the sum does not apply. */
static inline double rl_summed(const rl_evidence *e, const rl_sum *sum, size_t item, int part) {
    const rl_sum_slot *slot = e->sums ? rl_sums_find(&e->s->averages.sums, sum->name) : NULL;
    if (!slot || item >= slot->items)
        return NAN;
    return e->sums[slot->offset + 1 + item * slot->parts + (size_t)part];
}

static inline bool rl_is_sound(const rl_evidence *e) {
    return e->stage == RL_SOUND_RUN;
}

#endif
