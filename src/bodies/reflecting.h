/* The rule of a moving wall on one link: that of plasma/reflection.h, all at once. */
#ifndef RL_BODIES_REFLECTING_H
#define RL_BODIES_REFLECTING_H

#include "bodies/immersed.h"

/* Where the last step left the populations. */
typedef struct {
    rl_field f;
    bool after_even;
    size_t forward[RL_Q], backward[RL_Q];
    double weight[RL_Q], damping;
    /* 1 if the mass that interpolation makes is taken from the node's own resting population. That
     * costs the second order, but across an unresolved boundary layer the mass would rival the
     * flow. */
    double tight;
} rl_body_slots;

/* The momentum that the links of a body exchange (Ladd 1994), and the mass that they make. The
 * ambient pressure is not in the stored populations. */
typedef struct {
    double along[RL_Q], leak;
    rl_vec3 torque;
} rl_exchange;

static inline __attribute__((always_inline)) void
rl_body_slots_find(const rl_plasma *plasma, rl_precision precision, rl_body_slots *s) {
    s->f = (rl_field){.data = plasma->populations.data,
                      .stride = plasma->populations.stride,
                      .components = RL_Q,
                      .precision = precision};
    s->damping =
        plasma->options.collision == RL_REGULARISED && !plasma->frame.data ? RL_RETREAT_DAMPING : 0;
    s->tight = plasma->options.unresolved;
    s->after_even = plasma->state.steps % 2;
    for (int q = 0; q < RL_Q; q++) {
        s->forward[q] = rl_field_slot(&s->f, q, 0);
        s->backward[q] = rl_field_slot(&s->f, rl_opposite(q), 0);
        s->weight[q] = 6 * rl_weight(q);
    }
}

static inline size_t rl_sent_slot(const rl_body_slots *s, const rl_body_link *link) {
    return s->after_even ? s->backward[link->direction] + (size_t)link->node
                         : s->forward[link->direction] + (size_t)link->ahead;
}

static inline size_t rl_returning_slot(const rl_body_slots *s, const rl_body_link *link) {
    return s->after_even ? s->forward[link->direction] + (size_t)link->ahead
                         : s->backward[link->direction] + (size_t)link->node;
}

/* How much less comes back for each unit of the body's pace. */
static inline double rl_link_yield(const rl_body_slots *s, const rl_body_link *link) {
    return s->weight[link->direction] * (1 + link->slope) * link->mode;
}

static inline void rl_exchange_add(rl_exchange *sum, const rl_body_link *link, double given) {
    sum->along[link->direction] += given;
    sum->torque =
        rl_add_scaled(sum->torque, given, rl_vec(link->arm[0], link->arm[1], link->arm[2]));
}

/* Returns the momentum that the body is given along the link. */
static inline __attribute__((always_inline)) double
rl_reflect_link(const rl_body_slots *s, const rl_body_link *link, double pace, rl_exchange *sum) {
    const int q = link->direction;
    const size_t own = s->forward[q] + (size_t)link->node,
                 behind = s->backward[q] + (size_t)link->behind;
    const size_t back_slot = s->after_even ? own : behind,
                 arriving_slot = s->after_even ? behind : own;
    const double sent = rl_field_at(&s->f, rl_sent_slot(s, link)),
                 back = rl_field_at(&s->f, back_slot);
    const double gap = link->slope != 0 ? rl_field_at(&s->f, arriving_slot) - back : 0;
    const double retreat = pace * link->mode, slip = sent - back - s->weight[q] * retreat;
    const double bounced = -s->weight[q] * retreat, interpolated = link->slope * (gap + bounced),
                 damped = -s->damping * rl_max(retreat, 0) * slip,
                 change = bounced + interpolated + damped, given = 2 * sent + change;
    rl_field_put(&s->f, rl_returning_slot(s, link), sent + change);
    const double kept = damped + s->tight * interpolated;
    if (s->damping + s->tight > 0)
        rl_field_put(&s->f, (size_t)link->node, rl_field_at(&s->f, (size_t)link->node) - kept);
    sum->leak += change - kept;
    rl_exchange_add(sum, link, given);
    return given;
}

/* Without the power. */
static inline rl_body_load rl_exchange_load(const rl_exchange *sum) {
    rl_body_load load = {.torque = sum->torque};
    for (int q = 1; q < RL_Q; q++)
        load.force = rl_add_scaled(load.force, sum->along[q], rl_direction(q));
    return load;
}

#endif
