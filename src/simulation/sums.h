/* Named sums over the averaging time, from which figures are worked out. Those who need one declare
 * it; this samples and adds it, and the checkpoint stores it by its name and its parts' names. */
#ifndef RL_SIMULATION_SUMS_H
#define RL_SIMULATION_SUMS_H

#include "base/memory.h"
#include "rouleau/rouleau.h"

#include <stdbool.h>

enum { RL_MOST_SUMS = 32, RL_MOST_PARTS = 12 };

typedef enum {
    RL_SUM_MEAN,     /* weighted by time */
    RL_SUM_GREATEST, /* of each value by itself */
    RL_SUM_AT_PEAK,  /* the sample whose first value is the greatest */
    RL_SUM_RATE,     /* the mean growth in a step, of counters that start from zero */
    RL_SUM_FINAL     /* sampled only when results are asked for, and never stored */
} rl_reduction;

typedef struct {
    const char *name;
    rl_reduction reduction;
    const char *parts[RL_MOST_PARTS + 1]; /* null ends them */

    /* How many times the parts repeat, as for each opening. Zero if the sum does not apply. */
    size_t (*items)(const rl_simulation *s);

    /* Gives every rank the same values, item after item; they start as zeros. Collective. */
    rl_status (*sample)(const rl_simulation *s, double *values);

    /* Zero to sample at every reading of the flow. A costly sum is sampled this often in a cycle
     * instead, and is final in a run without a period. */
    int samples_a_cycle;

    /* Optional: whether a stored sum, with this last sample, still means what it did. */
    bool (*still_holds)(const rl_simulation *s, const double *last_sample);
} rl_sum;

/* Where a sum lies in a set of all sums: first the steps that it covers, then its values. */
typedef struct {
    const rl_sum *sum;
    size_t items, parts, offset;
    bool is_final;
} rl_sum_slot;

typedef struct {
    rl_sum_slot slots[RL_MOST_SUMS];
    size_t count, size; /* of the slots, and of a set */
    double *current;    /* since the averages began, or since the last whole cycle */
    double *whole;      /* over whole cycles */
    double *last;       /* the last sample, and the steps since it */
    double *scratch;
    RL_LIST(double) blocks; /* copies of `current`, at the end of each block of time */
} rl_sums;

/* `list` ends with null. It must be freed in any case. */
rl_status rl_sums_create(const rl_sum *const *list, const rl_simulation *s, bool has_period,
                         rl_sums *sums);
void rl_sums_free(rl_sums *sums);

/* Null if it does not apply to this simulation. */
const rl_sum_slot *rl_sums_find(const rl_sums *sums, const char *name);

void rl_sums_restart(rl_sums *sums);

/* The time for which a reading stands, in steps. */
typedef struct {
    double steps;
    bool is_averaged;
    double cycle; /* zero without a period */
    double phase; /* since the last whole cycle, at the end of those steps */
} rl_interval;

/* Collective. */
rl_status rl_sums_add(rl_sums *sums, const rl_simulation *s, const rl_interval *interval);

/* Moves `current` into `whole`, which keeps its earlier cycles only if asked. */
void rl_sums_close_cycle(rl_sums *sums, bool keep_earlier);

rl_status rl_sums_close_block(rl_sums *sums);

/* A set in which each sum is reduced to its result, from `current` or `whole`. Where a sum covers
 * no time, the present stands for it. Collective. */
rl_status rl_sums_reduce(const rl_sums *sums, const rl_simulation *s, const double *set,
                         double *results);

/* Replaces the means and rates in `results` by those between two sets. `earlier` may be null. */
void rl_sums_between(const rl_sums *sums, const double *earlier, const double *later,
                     double *results);

#endif
