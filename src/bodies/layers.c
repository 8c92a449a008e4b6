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

/* Returns false if the node meets no body, or lies just midway between two faces. */
static bool find_side(const rl_bodies *b, const rl_run *run, int offset, rl_wall_side *side) {
    uint32_t links = 0, cut = 0;
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++) {
        cut |= (uint32_t)rl_lattice_is_cut(b->plasma->lattice, run, offset, q) << q;
        links |= (uint32_t)(rl_bodies_clearance(b, rl_run_neighbour(run, q) + offset) < 0) << q;
    }
    const rl_vec3 normal = towards_body(b, run, offset, cut);
    if (!(links & ~cut) || rl_norm(normal) == 0)
        return false;
    *side = rl_wall_side_of(b->plasma, links & ~cut, normal,
                            rl_bodies_clearance(b, rl_run_start(run) + offset),
                            rl_bodies_rotation_at(b->set, rl_vec(run->x + offset, run->y, run->z)));
    return true;
}

rl_body_node rl_body_node_of(const rl_bodies *b, const rl_run *run, int offset, int links) {
    const rl_node own = rl_run_start(run) + offset;
    const rl_vec3 mode = rl_motion_mode(&b->set->each[b->nearest[own]].motion,
                                        rl_vec(run->x + offset, run->y, run->z));
    rl_body_node node = {.run = (int)(run - b->plasma->lattice->runs.items),
                         .links = links,
                         .mode = {(float)mode.x, (float)mode.y, (float)mode.z}};
    node.is_modelled = find_side(b, run, offset, &node.side);
    if (node.is_modelled)
        rl_field_put(&b->plasma->lining, (size_t)own,
                     RL_BODY_LINING * rl_field_get(&b->plasma->lining, 0, own));
    return node;
}

bool rl_body_layer_at(const rl_bodies *b, const rl_run *run, int offset, rl_vec3 velocity,
                      rl_wall_side *side, rl_wall_layer *layer) {
    const rl_node node = rl_run_start(run) + offset;
    if (rl_field_get(&b->plasma->lining, 0, node) <= RL_LINED || !find_side(b, run, offset, side))
        return false;
    *layer = rl_wall_layer_of(
        side,
        rl_sub(velocity, rl_bodies_velocity(b, node, rl_vec(run->x + offset, run->y, run->z))));
    return true;
}

/* The velocity that the coming step would find, with these terms on the node's links. */
static inline __attribute__((always_inline)) rl_vec3
coming_velocity(const rl_plasma *plasma, const rl_body_slots *slots, const rl_body_node *node,
                const rl_body_link *links, double pace, const double terms[RL_Q]) {
    for (const rl_body_link *link = links; link < links + node->links; link++)
        rl_field_put(&slots->f, rl_returning_slot(slots, link),
                     rl_field_at(&slots->f, rl_sent_slot(slots, link)) + terms[link->direction] -
                         pace * slots->weight[link->direction] * link->mode);
    const rl_run *run = &plasma->lattice->runs.items[node->run];
    return rl_plasma_moments_at(plasma, run, links->node - rl_run_start(run)).velocity;
}

/* See RL_RETREAT_DAMPING; a modelled wall retreats only along its normal. `change` is what the link
 * adds to the population that it returns. */
static inline double retreat_damping(const rl_body_slots *s, const rl_body_link *link,
                                     const rl_body_node *node, double pace, double change) {
    const rl_vec3 normal = rl_wall_normal(&node->side);
    const double retreat = pace *
                           rl_dot(normal, rl_vec(node->mode[0], node->mode[1], node->mode[2])) *
                           rl_dot(normal, rl_direction(link->direction));
    const size_t back = s->after_even ? s->forward[link->direction] + (size_t)link->node
                                      : s->backward[link->direction] + (size_t)link->behind;
    return -s->damping * rl_max(retreat, 0) *
           (rl_field_at(&s->f, rl_sent_slot(s, link)) - rl_field_at(&s->f, back) + change);
}

/* As on the vessel's wall, the links move with the mean velocity of two steps. */
static inline __attribute__((always_inline)) void reflect_nodes(const rl_bodies *b,
                                                                const rl_body_patch *patch,
                                                                rl_precision precision,
                                                                rl_exchange *sums) {
    rl_body_slots slots;
    rl_body_slots_find(b->plasma, precision, &slots);

    const rl_body_link *link = patch->links.items;
    for (const rl_body_node *node = patch->nodes.items;
         node < patch->nodes.items + patch->nodes.count; node++) {
        rl_exchange *sum = &sums[link->body];
        const double pace = b->placed[link->body].pace,
                     displacing = b->set->each[link->body].motion.turns ? 0 : pace;
        double terms[RL_Q];
        rl_vec3 carrier = {{0}};
        if (node->is_modelled) {
            const rl_run *run = &b->plasma->lattice->runs.items[node->run];
            rl_sent moments =
                rl_sent_by(b->plasma, &slots.f, run, link->node - rl_run_start(run), &node->side);
            const rl_vec3 own = rl_scale(pace, rl_vec(node->mode[0], node->mode[1], node->mode[2]));
            rl_wall_model_terms(&node->side, &moments, own, terms);
            moments.velocity =
                rl_scale(0.5, rl_add(moments.velocity,
                                     coming_velocity(b->plasma, &slots, node, link, pace, terms)));
            rl_wall_model_terms(&node->side, &moments, own, terms);
            carrier = moments.carrier;
        }
        for (const rl_body_link *end = link + node->links; link < end; link++) {
            const double swept = slots.weight[link->direction] * link->mode;
            sum->leak += displacing * swept;
            if (!node->is_modelled) {
                rl_reflect_link(&slots, link, pace, sum);
                continue;
            }
            const double moved = terms[link->direction] - pace * swept,
                         damped = retreat_damping(&slots, link, node, pace, moved),
                         change = moved + damped,
                         sent = rl_field_at(&slots.f, rl_sent_slot(&slots, link));
            rl_field_put(&slots.f, rl_returning_slot(&slots, link), sent + change);
            rl_field_put(&slots.f, (size_t)link->node,
                         rl_field_at(&slots.f, (size_t)link->node) - damped);
            sum->leak += moved;
            /* What the slip carries in and out through the lattice's steps is no load on the body.
             */
            const int q = link->direction;
            rl_exchange_add(sum, link,
                            2 * (sent - rl_weight(q) * rl_plasma_inertia(b->plasma, q, carrier)) +
                                change);
        }
    }
}

void rl_body_layers_reflect(const rl_bodies *b, const rl_body_patch *patch, rl_exchange *sums) {
    if (b->plasma->options.precision == RL_SINGLE)
        reflect_nodes(b, patch, RL_SINGLE, sums);
    else
        reflect_nodes(b, patch, RL_DOUBLE, sums);
}

/* A wall faces a body if it is within the radius that the body sweeps, and nearer to it than that.
 */
rl_vec3 rl_bodies_rotation_at(const void *set, rl_vec3 point) {
    const rl_body_set *bodies = set;
    rl_vec3 fastest = {{0}};
    for (const rl_body *body = bodies->each; body < bodies->each + bodies->count; body++) {
        double along;
        const double radius = body->swept.radius;
        if (body->motion.turns && rl_square(body->motion.rate) > rl_dot(fastest, fastest) &&
            rl_motion_radius(&body->motion, point, &along) < radius &&
            along > body->swept.low - radius && along < body->swept.high + radius)
            fastest = rl_scale(body->motion.rate, body->motion.axis);
    }
    return fastest;
}
