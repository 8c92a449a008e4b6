/* The figures of flowing blood over a stretch of time, and their standard errors. SI units. */
#ifndef RL_ANALYSIS_RHEOMETRY_H
#define RL_ANALYSIS_RHEOMETRY_H

#include "analysis/tally.h"

enum {
    RL_RELATIVE_VISCOSITY,
    RL_TUBE_HEMATOCRIT,
    RL_DISCHARGE_HEMATOCRIT,
    RL_FREE_LAYER,
    RL_BLUNTNESS,
    RL_ORDER,
    RL_TILT,
    RL_BULK_VISCOSITY,
    RL_BULK_SHEAR_RATE,
    RL_BULK_HEMATOCRIT,
    RL_ROULEAU_LENGTH,
    RL_SPEEDS, /* and then the two profiles, bin by bin */
    RL_HEMATOCRITS = RL_SPEEDS + RL_MOST_BINS,
    RL_KIND_DISTANCES = RL_HEMATOCRITS + RL_MOST_BINS, /* the mean, from the wall */
    RL_MEASURES = RL_KIND_DISTANCES + RL_MOST_KINDS
};

typedef struct {
    const rl_scene *scene;
    const rl_profile *profile; /* for its bins */
    double viscosity;          /* of the plasma */
    double resistance;         /* as rl_survey's, or NaN */
    double shear_rate;         /* of a Couette cell */
} rl_rheometer;

/* NaN stands for a figure that does not apply, or an error that too few blocks leave unknown. */
typedef struct {
    double value[RL_MEASURES], error[RL_MEASURES];
    double
        drift[RL_MEASURES]; /* over the whole time, by a straight line; zero if it may be chance */
} rl_measures;

/* `whole` is the tally of now, and `blocks` are earlier ones. */
rl_status rl_measure(const rl_rheometer *rheometer, const rl_tally *whole, const rl_tally *blocks,
                     size_t count, rl_measures *measures);

#endif
