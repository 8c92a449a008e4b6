/* Figures over the whole vessel, in SI. Every function here is collective. */
#ifndef RL_ANALYSIS_STATISTICS_H
#define RL_ANALYSIS_STATISTICS_H

#include "analysis/scene.h"

typedef struct {
    double mean[3]; /* of each component, over the volume */
    double largest; /* of the first component */
} rl_statistics;

rl_statistics rl_field_statistics(const rl_scene *scene, const rl_observable *field);

/* The number of nodes at which the first component is at least `threshold`. */
int64_t rl_field_count_above(const rl_scene *scene, const rl_observable *field, double threshold);

/* The place of the fastest node. One whose velocity is not a number counts as the fastest. */
rl_vec3 rl_fastest_place(const rl_scene *scene);

typedef struct {
    double count;     /* of all kinds */
    double volume;    /* of the red cells */
    double flow_rate; /* of cell volume along x, averaged over the period */
} rl_cell_totals;

rl_cell_totals rl_count_cells(const rl_scene *scene);

#endif
