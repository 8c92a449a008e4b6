/* A number that a case leaves out, and that has no default, is read as NaN. */
#ifndef RL_CASE_GIVEN_H
#define RL_CASE_GIVEN_H

#include <math.h>
#include <stdbool.h>

static inline bool rl_given(double value) {
    return !isnan(value);
}

static inline double rl_given_or(double value, double fallback) {
    return isnan(value) ? fallback : value;
}

/* A switch is 1 or 0, or -1 if it is left out. */
static inline bool rl_switched_on(int value) {
    return value > 0;
}

#endif
