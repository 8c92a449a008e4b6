#include "plasma/wall_model.h"

/* The friction factor of u+ = 8.3 y+^(1/7) (Werner and Wengle 1991). */
static const double POWER_LAW = 0.02464;

/* In nodes: how far the end of a link may be on the wrong side of the plane. A cylinder passes if
 * its radius is three nodes. */
static const double OFF_PLANE = 0.35;

bool rl_wall_is_flat(uint32_t links, uint32_t open, rl_vec3 normal, double distance) {
    for (int q = 1; q < RL_Q; q++) {
        const double clearance = distance - rl_dot(rl_direction(q), normal);
        if (!(open >> q & 1) && (links >> q & 1 ? clearance : -clearance) > OFF_PLANE)
            return false;
    }
    return true;
}

/* Where links meet two walls, slip across the crease would carry fluid through one of them. */
static rl_vec3 across_crease(uint32_t links, rl_vec3 normal, double distance) {
    rl_vec3 steps = {{0}};
    bool is_crease = false;
    for (uint32_t left = links; left; left &= left - 1) {
        const int q = __builtin_ctz(left);
        steps = rl_add_scaled(steps, rl_weight(q), rl_direction(q));
        is_crease = is_crease || distance - rl_dot(rl_direction(q), normal) > OFF_PLANE;
    }
    steps = rl_add_scaled(steps, -rl_dot(steps, normal), normal);
    return is_crease && rl_norm(steps) > 1e-4 ? rl_unit(steps) : rl_vec(0, 0, 0);
}

/* The nodes that have links move nearly as one, and stand for a height of one node.
 * The law is the greatest of three: viscous, turbulent, and Ekman's for a layer that rotation keeps
 * thin. */
rl_wall_side rl_wall_side_of(const rl_plasma *plasma, uint32_t links, rl_vec3 normal,
                             double distance, rl_vec3 rotation) {
    const rl_vec3 across = across_crease(links, normal, distance),
                  size = rl_vec(fabs(normal.x), fabs(normal.y), fabs(normal.z));
    const double viscosity = rl_viscosity_of_tau(plasma->options.tau);
    return (rl_wall_side){
        .normal = {(float)normal.x, (float)normal.y, (float)normal.z},
        .across = {(float)across.x, (float)across.y, (float)across.z},
        .height = (float)(size.x + size.y + size.z - rl_smallest(size)),
        .laminar = (float)rl_max(viscosity, sqrt(viscosity * fabs(rl_dot(rotation, normal)))),
        .turbulent = (float)POWER_LAW * sqrtf(sqrtf((float)viscosity))};
}
