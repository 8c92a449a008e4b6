#include "plan/compressibility.h"

enum { HARMONICS = 24, PHASES = 200 };

/* What the openings leave of an error that comes from the vessel storing fluid. */
static double remainder_of(double error) {
    return error / (1 + RL_OPENING_STIFFNESS);
}

/* In a tube of length L, a harmonic has the wave number g, with g^2 = i w (i w + friction) / c^2.
 * Its drop is off by (g L)^2 / 3 if the outlet's pressure is fixed, and by (g L)^2 / 12 if the mean
 * pressure is. The difference is due to what the vessel stores. This is the factor of (g L)^2. */
static double drop_error(void) {
    return 1.0 / 12 + remainder_of(1.0 / 3 - 1.0 / 12);
}

/* Likewise, with a fixed outlet, outflow differs from inflow by (g L)^2 / 2. */
static double flow_error(void) {
    return remainder_of(1.0 / 2);
}

/* Of its peak: a flow that passes through zero has no split there. */
static const double LEAST_FLOW = 0.1;

/* The root mean square of |g|^2 c^2 over the harmonics, weighted by their drops. */
static double squared_rate(const rl_condition *c, double friction, double steady_drop) {
    double drops = rl_square(steady_drop), errors = 0;
    for (int k = 1; k <= HARMONICS; k++) {
        const double omega = 2 * M_PI * k / c->signal.period, impedance = hypot(omega, friction);
        const double drop =
            cabs(rl_waveform_harmonic(&c->signal, k)) * (c->sets_flow ? impedance : 1);
        drops += rl_square(drop);
        errors += rl_square(drop * omega * impedance);
    }
    return drops > 0 ? sqrt(errors / drops) : 0;
}

static double friction_of(const rl_plan *plan) {
    return rl_plan_viscous_rate(plan, plan->forecast.width / 2) / plan->choices.inertia_factor;
}

/* (L / c)^2 */
static double squared_crossing(const rl_plan *plan) {
    return 3 * rl_square(plan->forecast.length / plan->grid.spacing);
}

double rl_compressibility_error(const rl_plan *plan) {
    const double friction = friction_of(plan);
    double worst = 0;
    for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count; c++)
        if (c->signal.period > 0)
            worst = rl_max(squared_rate(c, friction, c->sets_flow ? c->signal.mean * friction : 0),
                           worst);
    return drop_error() * worst * squared_crossing(plan);
}

/* The imbalance at each instant over the flow then, which every share's signal follows. */
double rl_compressibility_split_error(const rl_plan *plan) {
    const rl_condition *c = plan->conditions, *end = c + plan->opening_count;
    while (c < end && !(c->share > 0 && c->signal.period > 0))
        c++;
    if (c == end)
        return 0;
    double complex stored[HARMONICS];
    for (int k = 1; k <= HARMONICS; k++) {
        const double complex rate = 2 * M_PI * I * k / c->signal.period;
        stored[k - 1] = rl_waveform_harmonic(&c->signal, k) * rate * (rate + friction_of(plan));
    }
    double worst = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        double complex imbalance = 0;
        for (int k = 1; k <= HARMONICS; k++)
            imbalance += stored[k - 1] * cexp(2 * M_PI * I * k * phase / PHASES);
        const double flow = fabs(rl_waveform_at(&c->signal, c->signal.period * phase / PHASES));
        worst = rl_max(fabs(creal(imbalance)) / rl_max(flow, LEAST_FLOW * c->peak_flow), worst);
    }
    return flow_error() * worst * squared_crossing(plan);
}
