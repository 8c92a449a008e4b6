/* What an opening does on its links in one step. Lattice units. */
#ifndef RL_PLASMA_OPENING_RULES_H
#define RL_PLASMA_OPENING_RULES_H

#include "plasma/opening_set.h"

/* Conditions are updated after each pair of steps, whose mean hides the lattice's odd-even mode. */
enum { RL_OPENING_INTERVAL = 2 };

static const double RL_OPENING_SUM_UNIT = 0x1p-46;

/* The share of each condition that is in force at a step, as all starts from rest. */
static inline double rl_openings_ramp(const rl_openings *openings, double step) {
    const double t = openings->options.under_way ? 1 : rl_min(step / openings->options.ramp, 1);
    return t * t * t * (10 + t * (6 * t - 15));
}

/* Whether a profile is imposed at present, and not a pressure. */
static inline bool rl_opening_has_profile(const rl_openings *openings, size_t index) {
    return openings->options.conditions[index].sets_flow && !openings->state[index].draws;
}

/* That of its signal, into the vessel. */
double rl_opening_wanted_flow(const rl_openings *openings, size_t index, double step);

/* Sends populations back along the links, and adds to each opening's sums. */
void rl_openings_impose(rl_openings *openings);

#endif
