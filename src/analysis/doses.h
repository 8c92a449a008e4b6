/* The damage field's hemolysis and residence time: over what flows through each opening, or over
 * the volume of a periodic vessel. */
#ifndef RL_ANALYSIS_DOSES_H
#define RL_ANALYSIS_DOSES_H

#include "analysis/scene.h"

/* Sums of a weight, and of each quantity times it. The last two are weighted by the mean hematocrit
 * as well. */
enum {
    RL_DOSE_WEIGHT,
    RL_DOSE_RESIDENCE,
    RL_DOSE_STRESS,
    RL_DOSE_STRAIN,
    RL_DOSE_CELL_WEIGHT,
    RL_DOSE_CELL_STRAIN,
    RL_DOSE_PARTS
};

typedef struct {
    double of[RL_DOSE_PARTS];
} rl_doses;

/* Flow out of the vessel counts as positive. Flow back into it is negative in the net sums, and
 * positive in the gross ones. In a periodic vessel every node has the weight 1 in both. */
typedef struct {
    rl_doses net, gross;
} rl_outflow;

/* Adds to `sums[place * laws + law]`, for the first so many laws. A place is an outlet, by its
 * index among the openings, or else the whole volume. It covers this rank's nodes alone. */
void rl_doses_add(const rl_scene *scene, int laws, rl_outflow *sums);

/* For each law, adds the integral over this rank's fluid of the rate at which the load gives a
 * dose, in m3: that of (load / RL_REFERENCE_STRESS)^(alpha / beta). */
void rl_dose_rates_add(const rl_scene *scene, int laws, double *sums);

void rl_outflow_merge(rl_outflow *total, const rl_outflow *part);

/* Whether so much flows back that the net sums are a small difference of large ones. */
bool rl_outflow_mostly_returns(const rl_outflow *sums);

/* The net sums, unless that is so. */
const rl_doses *rl_outflow_doses(const rl_outflow *sums);

/* Zero if nothing flows. */
double rl_doses_mean(const rl_doses *doses, int part);

/* At present, over all outlets. An oscillating body's flow may be passing through zero, so there
 * these are the gross sums. Collective. */
void rl_doses_of_first_law(const rl_scene *scene, rl_doses *doses);

#endif
