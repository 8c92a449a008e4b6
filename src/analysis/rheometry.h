/* What a mean profile of flowing blood says. SI units. */
#ifndef RL_ANALYSIS_RHEOMETRY_H
#define RL_ANALYSIS_RHEOMETRY_H

#include "analysis/profile.h"

/* The exponent k of u = u0 (1 - (r / R)^k) that has the same mean and centreline speeds, in a tube
 * or a channel; else NaN. */
double rl_bluntness(const rl_scene *scene, const rl_profile *profile);

typedef struct {
    double shear_rate, hematocrit;
} rl_bulk;

/* In the middle half of a Couette cell, away from the cell-free layers; else NaN. */
rl_bulk rl_bulk_of(const rl_scene *scene, const rl_profile *profile);

#endif
