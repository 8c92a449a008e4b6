#include "plasma/rheology.h"

#include "base/vec.h"

double rl_thickening(const rl_rheology *r, double shear_rate) {
    switch (r->model) {
    case RL_CARREAU_YASUDA:
        return 1 + (r->at_rest - 1) * pow(1 + pow(r->time * shear_rate, r->transition),
                                          (r->power - 1) / r->transition);
    case RL_CASSON:
        return rl_min(rl_square(1 + sqrt(r->yield_rate / shear_rate)), r->at_rest);
    default:
        return 1;
    }
}

/* Solves tau(G) G = 3/2 sqrt(2 P:P) for the shear rate G. The left side rises with G. */
void rl_tau_table_fill(const rl_rheology *rheology, double tau, rl_tau_table *table) {
    for (uint32_t index = 0; index < RL_TAU_ENTRIES; index++) {
        const uint32_t bits = index << RL_TAU_SHIFT;
        float flux_squared;
        memcpy(&flux_squared, &bits, sizeof bits);
        const double target = 1.5 * sqrt(rl_clamp(flux_squared, 1e-40, 1));
        double low = 1e-8 * target, high = 2 * target, excess = 0;
        while (high > (1 + 1e-7) * low) {
            const double rate = sqrt(low * high);
            excess = (tau - 0.5) * rl_thickening(rheology, rate);
            if ((0.5 + excess) * rate < target)
                low = rate;
            else
                high = rate;
        }
        table->excess[index] = (float)excess;
    }
}
