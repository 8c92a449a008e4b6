/* The values of the figures, for one run or one check. They outlive its simulation. */
#ifndef RL_RESULTS_RESULTS_H
#define RL_RESULTS_RESULTS_H

#include "results/figure.h"

typedef struct {
    const rl_figure *figure;
    char *key;  /* with its item's name, or its place in a list */
    char *name; /* of that item, or null */
    size_t item;
    double number, error; /* NaN where there is none */
    char *text;
    rl_numbers list;
} rl_result;

typedef struct rl_results {
    RL_LIST(rl_result) of; /* in the order of the table */
    rl_notes notes;
} rl_results;

void rl_results_free(rl_results *results);

#define RL_SCOPED_RESULTS __attribute__((cleanup(rl_results_free)))

/* Of a run with cells, of its twin, and of the two together. */
typedef struct {
    rl_results particulate, continuum, both;
} rl_comparison;

void rl_comparison_free(rl_comparison *comparison);

/* Adds a figure's value for the evidence's item, unless it has none. */
rl_status rl_results_add(rl_results *results, const rl_figure *figure, const char *name,
                         const rl_evidence *e);

/* The value of a figure that is a number. */
double rl_figure_number(const rl_figure *figure, const rl_evidence *e);

/* Null if there is none. */
const rl_result *rl_results_find(const rl_results *results, const char *key);

/* NaN if there is none. KEY_error gives an error. */
double rl_results_number(const rl_results *results, const char *key);

/* Empty if there is none. */
const char *rl_results_text(const rl_results *results, const char *key);

#endif
