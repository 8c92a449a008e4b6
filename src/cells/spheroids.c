#include "cells/spheroids.h"

#include "cells/cell.h"

static const double THOMSEN = 1.6075;

rl_vec3 rl_log_shape(rl_vec3 a) {
    const double first = log(a.x / a.z), second = log(a.y / a.z), mean = (first + second) / 3;
    return rl_vec(first - mean, second - mean, -mean);
}

double rl_log_area(rl_vec3 log_shape, rl_vec3 *slope) {
    const double first = exp(-THOMSEN * log_shape.x), second = exp(-THOMSEN * log_shape.y);
    const rl_vec3 terms = rl_vec(first, second, 1 / (first * second));
    const double sum = terms.x + terms.y + terms.z;
    *slope = rl_add_scaled(rl_vec(1, 1, 1), -1 / sum, terms);
    return log(sum / 3) / THOMSEN;
}

/* The area grows all the way along `path`, which leads from the sphere to shapes beyond use. */
static rl_vec3 spheroid_along(rl_vec3 path, rl_vec3 semi_axes, double growth) {
    rl_vec3 slope;
    const double area = rl_log_area(rl_log_shape(semi_axes), &slope) + log(growth);
    double near = 0, far = 10;
    while (far - near > 1e-12) {
        const double middle = (near + far) / 2;
        if (rl_log_area(rl_scale(middle, path), &slope) < area)
            near = middle;
        else
            far = middle;
    }
    return rl_scale(rl_ellipsoid_radius(semi_axes),
                    rl_vec(exp(near * path.x), exp(near * path.y), exp(near * path.z)));
}

rl_vec3 rl_prolate_of(rl_vec3 semi_axes, double growth) {
    return spheroid_along(rl_vec(-1, -1, 2), semi_axes, growth);
}

rl_vec3 rl_oblate_of(rl_vec3 semi_axes, double growth) {
    return spheroid_along(rl_vec(-2, 1, 1), semi_axes, growth);
}
