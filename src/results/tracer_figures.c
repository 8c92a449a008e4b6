/* What became of the tracers. */
#include "results/subjects.h"

enum { INITIAL, ENTERED, LEFT, RETURNED, LOST, INSIDE };

static bool has_tracers(const rl_evidence *e) {
    return rl_is_sound(e) && e->s->tracers;
}

static size_t with_tracers(const rl_simulation *s) {
    return s->tracers != NULL;
}

static rl_status sample_balance(const rl_simulation *s, double *values) {
    const rl_tracer_balance balance = rl_tracers_balance(s->tracers);
    values[INITIAL] = (double)balance.initial;
    values[ENTERED] = (double)balance.entered;
    values[LEFT] = (double)balance.left;
    values[RETURNED] = (double)balance.returned;
    values[LOST] = (double)balance.lost;
    values[INSIDE] = (double)balance.inside;
    return RL_OK;
}

static const rl_sum BALANCE = {
    .name = "tracer_balance",
    .reduction = RL_SUM_FINAL,
    .parts = {"initial", "entered", "left", "returned", "lost", "inside"},
    .items = with_tracers,
    .sample = sample_balance};

static const rl_figure TRACERS[] = {
    {"damage.tracers.initial_count", "Tracers at the start", "", RL_TOTAL, .sum = &BALANCE,
     .part = INITIAL, .is_count = true},
    {"damage.tracers.entered", "Tracers that entered", "", RL_TOTAL, RL_LISTED, .sum = &BALANCE,
     .part = ENTERED, .is_count = true},
    {"damage.tracers.left", "Tracers that left by an outlet", "", RL_TOTAL, RL_LISTED,
     .sum = &BALANCE, .part = LEFT, .is_count = true},
    {"damage.tracers.returned", "Tracers that went back by an inlet", "", RL_TOTAL, RL_LISTED,
     .sum = &BALANCE, .part = RETURNED, .is_count = true},
    {"damage.tracers.lost", "Tracers given up", "", RL_TOTAL, RL_LISTED, .sum = &BALANCE,
     .part = LOST, .is_count = true},
    {"damage.tracers.inside", "Tracers still inside", "", RL_FINAL, RL_LISTED, .sum = &BALANCE,
     .part = INSIDE, .is_count = true},
    {0}};

const rl_subject rl_tracer_figures = {.figures = TRACERS, .applies = has_tracers};
