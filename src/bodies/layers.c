#include "bodies/layers.h"

/* The slope of the clearance, which is not known beyond the vessel's wall. */
static rl_vec3 towards_body(const rl_bodies *b, const rl_run *run, int offset, uint32_t cut) {
    const double here = rl_bodies_clearance(b, rl_run_start(run) + offset);
    rl_vec3 slope;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        double fall = 0, span = 0;
        for (int q = 2 * k + 1; q <= 2 * k + 2; q++)
            if (!(cut >> q & 1)) {
                fall +=
                    rl_c[q][k] * (here - rl_bodies_clearance(b, rl_run_neighbour(run, q) + offset));
                span++;
            }
        slope.at[k] = fall / rl_max(span, 1);
    }
    return rl_unit(slope);
}

/* Its links are zero if it meets no body. */
static inline rl_slip_node describe(const rl_bodies *b, const rl_run *run, int offset) {
    const rl_node own = rl_run_start(run) + offset;
    uint32_t links = 0, cut = 0;
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++)
        links |= (uint32_t)(rl_bodies_clearance(b, rl_run_neighbour(run, q) + offset) < 0) << q;
    if (!links)
        return (rl_slip_node){0};
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++)
        cut |= (uint32_t)rl_lattice_is_cut(b->plasma->lattice, run, offset, q) << q;
    links &= ~cut;
    const int body = b->nearest[own];
    const rl_motion *motion = &b->set->each[body].motion;
    const rl_vec3 point = rl_run_point(run, offset), normal = towards_body(b, run, offset, cut);
    bool in_crease = false;
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++)
        in_crease |= (links >> q & 1) &
                     (rl_bodies_clearance(b, own) - rl_dot(rl_direction(q), normal) > RL_OFF_PLANE);
    return (rl_slip_node){
        .links = in_crease ? links | RL_SLIP_TIGHT : links,
        .side = {.normal = normal,
                 .spin = motion->turns ? fabs(motion->rate * rl_dot(motion->axis, normal)) : 0,
                 .swirl = rl_bodies_swirl_at(b->set, point, normal)},
        .lever = rl_sub(point, rl_add(motion->centre, b->placed[body].shift))};
}

rl_status rl_body_layers_add(const rl_bodies *b, const rl_run *run, int offset,
                             rl_slip_builder *builder) {
    const rl_slip_node node = describe(b, run, offset);
    if (!node.links)
        return RL_OK;
    const rl_field *lining = &b->plasma->lining;
    const size_t slot = rl_field_slot(lining, 0, rl_run_start(run) + offset);
    rl_field_put(lining, slot, RL_BODY_LINING * rl_field_at(lining, slot));
    return rl_slip_add(builder, run, offset, &node);
}

bool rl_body_layer_at(const rl_bodies *b, const rl_run *run, int offset, rl_vec3 velocity,
                      rl_wall_side *side, rl_wall_layer *layer) {
    const rl_node node = rl_run_start(run) + offset;
    if (rl_field_get(&b->plasma->lining, 0, node) <= RL_LINED)
        return false;
    *side = describe(b, run, offset).side;
    *layer = rl_wall_layer_of(side, rl_viscosity_of_tau(b->plasma->options.tau), velocity,
                              rl_bodies_velocity(b, node, rl_run_point(run, offset)));
    return true;
}

/* What a plunger displaces as it slides through the wall is no leak. */
static double displaced_by(const rl_slip_patch *patch, rl_vec3 velocity) {
    double volume = 0;
    for (size_t n = 0; n < patch->strips.count + patch->singles.count; n++) {
        const rl_slip_strip *strip = n < patch->strips.count
                                         ? &patch->strips.items[n]
                                         : &patch->singles.items[n - patch->strips.count];
        volume -= 6 * strip->count * rl_weight(strip->direction) *
                  rl_dot(rl_direction(strip->direction), velocity);
    }
    return volume;
}

double rl_body_layers_reflect(const rl_bodies *b, int body, const rl_slip_patch *patch,
                              rl_body_load *load) {
    const rl_motion *motion = &b->set->each[body].motion;
    const rl_vec3 moving = rl_scale(b->placed[body].pace, motion->axis);
    const rl_slip_body wall =
        motion->turns ? (rl_slip_body){.spin = moving} : (rl_slip_body){.velocity = moving};
    const rl_slip_sums sums = rl_slip_reflect(b->plasma, patch, &wall, b->plasma->state.steps % 2);
    load->force = sums.force;
    load->torque = sums.torque;
    return motion->turns ? sums.leak : sums.leak - displaced_by(patch, moving);
}

/* The fluid goes round the fastest body that it is near: within the radius that the body sweeps, of
 * what it sweeps. Near the axis its speed is no sign of its rotation. */
double rl_bodies_swirl_at(const void *set, rl_vec3 point, rl_vec3 normal) {
    const double least_radius = 2;
    const rl_body_set *bodies = set;
    double fastest = 0, swirl = 0;
    for (const rl_body *body = bodies->each; body < bodies->each + bodies->count; body++) {
        if (!body->motion.turns || fabs(body->motion.rate) <= fastest)
            continue;
        double along;
        const double reach = body->swept.radius,
                     radius = rl_motion_radius(&body->motion, point, &along);
        if (radius < 2 * reach && along > body->swept.low - reach &&
            along < body->swept.high + reach) {
            fastest = fabs(body->motion.rate);
            swirl = fabs(rl_dot(body->motion.axis, normal)) / rl_max(radius, least_radius);
        }
    }
    return swirl;
}
