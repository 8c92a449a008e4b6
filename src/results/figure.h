/* A figure is declared once, as a row in the file of its subject. The summary, the terminal, the
 * report, sweeps, the sums in a checkpoint and docs/figures.md all come from that row. */
#ifndef RL_RESULTS_FIGURE_H
#define RL_RESULTS_FIGURE_H

#include "results/evidence.h"

typedef enum {
    RL_SETTING,    /* known before the run */
    RL_FORECAST,   /* expected before the run */
    RL_TIME_MEAN,  /* over the averaging time, or worked out from such means */
    RL_CYCLE_MEAN, /* the same with a period, and else final */
    RL_FINAL,      /* at the last step */
    RL_GREATEST,   /* over time */
    RL_TOTAL       /* over the whole run */
} rl_estimator;

typedef enum { RL_UNLISTED, RL_LISTED, RL_HEADLINE } rl_prominence;

/* How people are shown it. Files have it in the row's unit. */
typedef enum {
    RL_IN_ITS_UNIT,
    RL_IN_PERCENT,
    RL_IN_LITRES_A_MINUTE,
    RL_IN_MMHG,
    RL_IN_DEGREES,
    RL_AS_A_WAIT
} rl_display;

typedef RL_LIST(double) rl_numbers;

typedef struct {
    /* In the summary; null ends a table. A `*` stands for each item's name, and a `#` for its place
     * in a list. */
    const char *key;
    const char *label, *unit;
    rl_estimator estimator;
    rl_prominence prominence;
    rl_display display;

    const rl_sum *sum, *also; /* those that it needs */
    int part;

    /* At most one of these. With none, it is that part of `sum`. A NaN, or an empty text or list,
     * leaves the figure out. They run on every rank, and may be collective if there is no error. */
    double (*number)(const rl_evidence *e);
    rl_path (*text)(const rl_evidence *e);
    rl_status (*list)(const rl_evidence *e, rl_numbers *numbers);

    bool is_count;
    bool needs_own_flow; /* so that a run on another solver's has no such figure */
    bool has_error;      /* from its value in each block of time, as KEY_error */
    int error_part;      /* or else the part of `sum` that is its error, if not zero */
    double noted_drift;  /* the share of itself from which a drift is worth a note; or zero */
} rl_figure;

typedef struct {
    const rl_figure *figures;
    bool (*applies)(const rl_evidence *e);

    /* Optional: how many items there are, and the name of this one, or null to pass it over. */
    size_t (*items)(const rl_evidence *e);
    const char *(*name)(const rl_evidence *e);

    /* Optional: notes what is amiss. It runs on every rank. */
    void (*remark)(const rl_evidence *e, rl_notes *notes);
} rl_subject;

#endif
