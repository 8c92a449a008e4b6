/* The mean speed and the load from one wall to the other, along an axis of the lattice. */
#ifndef RL_ANALYSIS_TRANSECT_H
#define RL_ANALYSIS_TRANSECT_H

#include "analysis/profile.h"

typedef struct {
    int node[3]; /* one that it passes through */
    int axis;
} rl_transect;

/* Across the flow, where that is fastest. Collective. */
rl_transect rl_transect_choose(const rl_scene *scene);

/* The distance is from half a node before the first one. Collective. */
void rl_transect_measure(const rl_scene *scene, const rl_transect *transect, rl_profile *profile);

#endif
