/* Time-averaged velocity and hematocrit against the distance from the wall, in SI. */
#ifndef RL_ANALYSIS_PROFILE_H
#define RL_ANALYSIS_PROFILE_H

#include "analysis/scene.h"

enum { RL_MOST_BINS = 400 };

typedef struct {
    int count;
    double distance[RL_MOST_BINS]; /* the mean of each bin's nodes */
    double nodes[RL_MOST_BINS];
    double speed[RL_MOST_BINS];
    double hematocrit[RL_MOST_BINS]; /* scaled so that its mean is the tube hematocrit */
    double load[RL_MOST_BINS];       /* with damage, at present */
} rl_profile;

/* Empty for a vessel with no wall. Collective. */
void rl_profile_measure(const rl_scene *scene, double tube_hematocrit, rl_profile *profile);

/* The distance from the wall at which the hematocrit first reaches half the tube's, or NaN. */
double rl_cell_free_layer(const rl_profile *profile, double tube_hematocrit);

#endif
