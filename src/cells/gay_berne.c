#include "cells/gay_berne.h"

bool rl_contact_pair(const rl_ellipsoid *a, const rl_ellipsoid *b, rl_vec3 separation, double range,
                     rl_contact *contact) {
    rl_mat3 sum, cofactors;
    for (int k = 0; k < 3; k++)
        sum.row[k] = rl_add(a->shape.row[k], b->shape.row[k]);
    const double determinant = rl_cofactors(&sum, &cofactors);
    const rl_vec3 kappa = rl_scale(1 / determinant, rl_apply(&cofactors, separation));
    const double distance = rl_norm(separation);
    const double ratio = sqrt(2 / rl_dot(separation, kappa)); /* sigma / R */
    contact->scale =
        sqrt(2 * (rl_square(rl_smallest(a->semi_axes)) + rl_square(rl_smallest(b->semi_axes))));
    contact->gap = distance * (1 - ratio);
    if (!(contact->gap < rl_max(RL_GAY_BERNE_RANGE * contact->scale, range)))
        return false;
    const rl_vec3 normal = rl_scale(distance * rl_cube(ratio) / 2, kappa);
    contact->gradient.force = rl_add_scaled(normal, (1 - ratio) / distance, separation);
    contact->normal = normal;
    contact->lever = rl_scale(-1, rl_apply(&a->shape, kappa));
    contact->gradient.torque = rl_cross(contact->lever, normal);
    return true;
}

rl_vec3 rl_ellipsoid_extreme(const rl_ellipsoid *a, rl_vec3 direction) {
    const rl_vec3 stretched = rl_apply(&a->shape, direction);
    return rl_scale(1 / sqrt(rl_dot(direction, stretched)), stretched);
}

/* The scale is half that of a pair: a cell meets a wall where it would meet its mirror image. */
rl_contact rl_contact_wall(const rl_ellipsoid *a, rl_vec3 lever, double gap, rl_vec3 normal) {
    return (rl_contact){.gap = gap,
                        .scale = rl_smallest(a->semi_axes),
                        .gradient = {.force = normal, .torque = rl_cross(lever, normal)},
                        .normal = normal,
                        .lever = lever};
}

double rl_gay_berne_push(const rl_gay_berne *potential, const rl_contact *contact) {
    const double inverse = 1 / rl_max(1 + contact->gap / contact->scale, potential->core);
    const double sixth = rl_square(rl_cube(inverse));
    return 24 * potential->energy * rl_max(2 * sixth - 1, 0) * sixth * inverse / contact->scale;
}

double rl_gay_berne_energy(const rl_gay_berne *potential, const rl_contact *contact) {
    const double rho = 1 + contact->gap / contact->scale;
    const double sixth = pow(rl_clamp(rho, potential->core, 1 + RL_GAY_BERNE_RANGE), -6);
    const double within_core = rl_max(potential->core - rho, 0) * contact->scale;
    return potential->energy * rl_square(2 * sixth - 1) +
           within_core * rl_gay_berne_push(potential, contact);
}

double rl_gay_berne_stiffness(double energy, double scale, double rho) {
    return 24 * energy * (26 * pow(rho, -14) - 7 * pow(rho, -8)) / (scale * scale);
}

rl_gay_berne rl_gay_berne_capped(double energy, double scale, double stiffest) {
    double stiff = 0.1, soft = 1;
    while (soft - stiff > 1e-6) {
        const double middle = (stiff + soft) / 2;
        if (rl_gay_berne_stiffness(energy, scale, middle) > stiffest)
            stiff = middle;
        else
            soft = middle;
    }
    return (rl_gay_berne){.energy = energy, .core = soft};
}
