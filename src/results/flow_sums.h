/* The sums of the flow that several subjects need. SI units. */
#ifndef RL_RESULTS_FLOW_SUMS_H
#define RL_RESULTS_FLOW_SUMS_H

#include "results/evidence.h"

enum {
    RL_MEAN_FLOW_RATE,
    RL_MEAN_GRADIENT,
    RL_MEAN_WALL_POWER,
    RL_MEAN_PEAK_SPEED,
    RL_MEAN_CELL_FLOW_RATE
};
extern const rl_sum rl_flow_sum;

/* For each opening, as in rl_passage. */
enum { RL_OPENING_FLOW_RATE, RL_OPENING_PRESSURE, RL_OPENING_HEMATOCRIT };
extern const rl_sum rl_opening_sum;

/* The counts of items for a sum that always applies, and for one of each opening. */
size_t rl_one_item(const rl_simulation *s);
size_t rl_each_opening(const rl_simulation *s);

/* For a subject whose items are the openings. */
size_t rl_opening_count(const rl_evidence *e);
const char *rl_opening_name(const rl_evidence *e);

double rl_mean_flow_rate(const rl_evidence *e);
double rl_mean_opening_flow(const rl_evidence *e, size_t opening);

/* Over the period's mean section, or over the inlets. */
double rl_mean_velocity(const rl_evidence *e);

/* From the inlets to the outlets, each weighted by its area. */
double rl_mean_pressure_drop(const rl_evidence *e);

/* On the walls of a Couette cell, from the work that they do. */
double rl_mean_couette_stress(const rl_evidence *e);

#endif
