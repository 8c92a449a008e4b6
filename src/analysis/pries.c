#include "analysis/pries.h"

#include <math.h>

double rl_pries_relative_viscosity(double diameter, double discharge_hematocrit) {
    const double microns = 1e6 * diameter;
    const double at_45_percent =
        220 * exp(-1.3 * microns) + 3.2 - 2.44 * exp(-0.06 * pow(microns, 0.645));
    const double narrow = 1 / (1 + 1e-11 * pow(microns, 12));
    const double shape = (0.8 + exp(-0.075 * microns)) * (narrow - 1) + narrow;
    return 1 + (at_45_percent - 1) * (pow(1 - discharge_hematocrit, shape) - 1) /
                   (pow(0.55, shape) - 1);
}

double rl_pries_hematocrit_ratio(double diameter, double discharge_hematocrit) {
    const double microns = 1e6 * diameter;
    return discharge_hematocrit + (1 - discharge_hematocrit) * (1 + 1.7 * exp(-0.415 * microns) -
                                                                0.6 * exp(-0.011 * microns));
}

double rl_pries_cell_share(double flow_share, double parent, double a, double b,
                           double discharge_hematocrit) {
    const double k = (1 - discharge_hematocrit) / (1e6 * parent), ratio = a * a / (b * b),
                 threshold = 0.964 * k;
    const double share = (flow_share - threshold) / (1 - 2 * threshold);
    if (share <= 0 || share >= 1)
        return share >= 1;
    return 1 / (1 + exp(13.29 * k * (ratio - 1) / (ratio + 1) -
                        (1 + 6.98 * k) * log(share / (1 - share))));
}

double rl_whole_blood_viscosity(double shear_rate) {
    return 0.0035 + (0.16 - 0.0035) * pow(1 + pow(8.2 * shear_rate, 0.64), (0.2128 - 1) / 0.64);
}
