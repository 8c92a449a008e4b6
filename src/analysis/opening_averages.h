/* What passes each opening, now and over the windows by which steadiness is judged. SI units. */
#ifndef RL_ANALYSIS_OPENING_AVERAGES_H
#define RL_ANALYSIS_OPENING_AVERAGES_H

#include "analysis/scene.h"

typedef struct {
    double flow_rate, pressure;
    double hematocrit; /* of the stretch of vessel beyond the entrance, and as deep as that */
} rl_passage;

typedef struct {
    rl_passage latest;
    rl_passage window;      /* a sum, weighted by steps */
    rl_passage last_window; /* a mean */
} rl_opening_average;

/* Sets each opening's `latest`. Collective. */
void rl_opening_averages_read(const rl_scene *scene, rl_opening_average *averages);

void rl_opening_averages_add(const rl_scene *scene, rl_opening_average *averages, double steps);

/* Ends a window of so many steps, and returns the largest relative change since the one before. */
double rl_opening_averages_close_window(const rl_scene *scene, rl_opening_average *averages,
                                        double steps);

/* The net volume of cells that has entered by an opening. */
double rl_opening_cell_volume(const rl_scene *scene, size_t opening);

/* The flow rate through the openings that are meant to be inlets. */
double rl_total_inflow(const rl_scene *scene);

#endif
