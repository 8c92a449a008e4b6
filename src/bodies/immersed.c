#include "bodies/immersed.h"

static double deflection_at(const rl_membrane *membrane, rl_vec3 point) {
    const rl_station at = rl_membrane_station(membrane->design, point);
    return rl_foot_value(&at.foot, membrane->placed);
}

rl_vec3 rl_body_carry(const rl_bodies *bodies, int body, rl_vec3 start, rl_vec3 *normal) {
    if (!rl_body_is_elastic(bodies->set, body)) {
        *normal = rl_apply_transposed(&bodies->placed[body].axes, *normal);
        return rl_placed(&bodies->placed[body], start);
    }
    const rl_vec3 *axes = bodies->set->membrane->axes.row;
    const double here = deflection_at(&bodies->membrane, start), upward = rl_dot(*normal, axes[2]);
    for (int k = 0; k < 2; k++)
        *normal = rl_add_scaled(
            *normal, upward * (here - deflection_at(&bodies->membrane, rl_add(start, axes[k]))),
            axes[k]);
    *normal = rl_unit(*normal);
    return rl_add_scaled(start, here, axes[2]);
}

double rl_body_distance(const rl_bodies *bodies, int body, const rl_placement *placement,
                        rl_vec3 point) {

    if (rl_body_is_elastic(bodies->set, body)) {
        const rl_station at = rl_membrane_station(bodies->set->membrane, point);
        return rl_min(rl_membrane_distance(&bodies->membrane, &at), RL_BODY_REACH);
    }
    return rl_placed_distance(&bodies->maps[body], &bodies->plasma->lattice->grid, placement,
                              point);
}
