#include "analysis/flow_means.h"

static double add_to(const rl_field *sums, int component, rl_node node, double change) {
    const double sum = rl_field_get(sums, component, node) + change;
    rl_field_put(sums, rl_field_slot(sums, component, node), sum);
    return sum;
}

void rl_flow_means_add(const rl_flow_means *means, rl_node node, const double flow[4]) {
    const rl_field *sums = &means->sums;
    const double share = 1 / add_to(sums, RL_MEAN_SAMPLES, node, 1);
    double deviation[4];
    for (int k = 0; k < 4; k++) {
        deviation[k] = flow[k] - rl_field_get(sums, RL_MEAN_FLOW + k, node);
        add_to(sums, RL_MEAN_FLOW + k, node, share * deviation[k]);
        add_to(sums, RL_MEAN_SQUARES + k, node, (1 - share) * rl_square(deviation[k]));
    }
    for (int k = 0; k < 3; k++)
        add_to(sums, RL_MEAN_PRODUCTS + k, node,
               (1 - share) * deviation[k / 2] * deviation[(k + 3) / 2]);
}

double rl_flow_means_at(const rl_flow_means *means, int component, rl_node node) {
    const double value = rl_field_get(&means->sums, component, node);
    if (component == RL_MEAN_SAMPLES)
        return value / means->samples;
    if (component < RL_MEAN_SQUARES)
        return value;
    const double moment = value / rl_max(rl_field_get(&means->sums, RL_MEAN_SAMPLES, node), 1);
    return component < RL_MEAN_PRODUCTS ? sqrt(moment) : moment;
}
