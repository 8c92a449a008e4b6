/* Means of velocity and pressure on each node, with their fluctuations. Lattice units. */
#ifndef RL_ANALYSIS_FLOW_MEANS_H
#define RL_ANALYSIS_FLOW_MEANS_H

#include "lattice/field.h"

/* For each node: the samples in which no body covered it; the means of the velocity and the
 * pressure over those; and the sums of the squares of their deviations, and of the products xy, xz
 * and yz. */
enum {
    RL_MEAN_SAMPLES,
    RL_MEAN_FLOW,
    RL_MEAN_SQUARES = RL_MEAN_FLOW + 4,
    RL_MEAN_PRODUCTS = RL_MEAN_SQUARES + 4,
    RL_MEAN_COMPONENTS = RL_MEAN_PRODUCTS + 3
};

typedef struct {
    rl_field sums;
    double samples;
    double since;          /* the step after which they were taken */
    double phase, repeats; /* see the keys; with no repeats, they are over all time */
} rl_flow_means;

/* Welford's update, with the velocity and then the pressure. */
void rl_flow_means_add(const rl_flow_means *means, rl_node node, const double flow[4]);

/* A component as it is reported: the share of the samples, a mean, a root mean square or a
 * covariance. */
double rl_flow_means_at(const rl_flow_means *means, int component, rl_node node);

#endif
