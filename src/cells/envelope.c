#include "cells/envelope.h"

#include "cells/cell.h"

/* By the midpoint rule, over an eighth of the kernel. */
static double core_fill(double viscosity_ratio) {
    enum { POINTS = 24 };
    double factors[POINTS], sum = 0;
    for (int i = 0; i < POINTS; i++)
        factors[i] = RL_KERNEL_FACTOR(1 - rl_square((i + 0.5) / POINTS), double);
    for (int i = 0; i < POINTS; i++)
        for (int j = 0; j < POINTS; j++)
            for (int k = 0; k < POINTS; k++)
                sum +=
                    RL_LAYERED(1 - rl_square(rl_square(1 - factors[i] * factors[j] * factors[k])),
                               viscosity_ratio);
    return 8 * sum / (rl_cube(POINTS) * rl_ellipsoid_volume(rl_vec(1, 1, 1)));
}

double rl_envelope_fill(rl_envelope_form form, double viscosity_ratio) {
    if (form == RL_CORE_ENVELOPE)
        return core_fill(viscosity_ratio);
    return form == RL_FULL_ENVELOPE ? 1.26 : 0.957;
}
