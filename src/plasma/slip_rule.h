/* The rule of slip.h on one vector of nodes, for the builds of its kernel. Links are taken in
 * opposite pairs, and each term is even or odd in the link's direction c. */
#ifndef RL_PLASMA_SLIP_RULE_H
#define RL_PLASMA_SLIP_RULE_H

#include "plasma/collision.h"
#include "plasma/slip_nodes.h"
#include "plasma/wall_law.h"

typedef struct {
    rl_real *sent; /* along each link, a batch apart; it becomes what comes back */
    rl_mask links; /* see RL_SLIP_TIGHT */
    rl_pack u[3], density, carrier[3];       /* of the node, before it sent them */
    rl_pack normal[3], spin, swirl, wall[3]; /* the last is the wall's velocity */
    rl_real viscosity, turbulent, refund;
} rl_slipping;

typedef struct {
    rl_pack force[3], leak;
} rl_slipped;

/* `value` on the nodes that have link q, and else zero. */
RL_INLINE rl_pack rl_on_link(const rl_slipping *s, int q, rl_pack value) {
    return rl_where_bit(s->links, q, value);
}

RL_INLINE rl_real *rl_sent_along(const rl_slipping *s, int q) {
    return s->sent + (size_t)q * RL_SLIP_BATCH;
}

RL_INLINE rl_pack rl_pack_dot(const rl_pack a[3], const rl_pack b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* sum += c_q value */
RL_INLINE void rl_add_along(int q, rl_pack value, rl_pack sum[3]) {
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        if (rl_c[q][k] > 0)
            sum[k] += value;
        else if (rl_c[q][k] < 0)
            sum[k] -= value;
    }
}

/* How much of the extra sliding a link has. What it takes away is mostly the node's shear stress,
 * of which a link carries the more, the more steeply it meets the wall. */
RL_INLINE rl_pack rl_steepness(const rl_slipping *s, int q) {
    const rl_pack depth = rl_along(q, s->normal);
    return rl_on_link(s, 0, rl_splat(1)) + rl_where_bit(~s->links, 0, rl_pack_max(depth, -depth));
}

/* Sums over a node's links into the wall, each with its weight w. */
typedef struct {
    rl_pack weight, first[3]; /* of w and of w c */
    rl_pack second[6];        /* of w c c times the steepness: xx, yy, zz, xy, xz, yz */
} rl_link_moments;

RL_INLINE rl_link_moments rl_link_moments_of(const rl_slipping *s) {
    rl_link_moments m = {0};
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_pack along = rl_on_link(s, q, rl_splat(rl_weight(q))),
                      against = rl_on_link(s, q + 1, rl_splat(rl_weight(q))),
                      even = (along + against) * rl_steepness(s, q);
        m.weight += along + against;
        rl_add_along(q, along - against, m.first);
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            const int product = rl_c[q][k / 2] * rl_c[q][(k + 3) / 2];
            if (rl_c[q][k])
                m.second[k] += even;
            if (product)
                m.second[3 + k] += (rl_real)product * even;
        }
    }
    return m;
}

RL_INLINE void rl_second_times(const rl_link_moments *m, const rl_pack v[3], rl_pack product[3]) {
    const rl_pack *c = m->second;
    product[0] = c[0] * v[0] + c[3] * v[1] + c[4] * v[2];
    product[1] = c[3] * v[0] + c[1] * v[1] + c[5] * v[2];
    product[2] = c[4] * v[0] + c[5] * v[1] + c[2] * v[2];
}

/* Two unit vectors along the wall (Duff et al. 2017). */
RL_INLINE void rl_tangents(const rl_pack n[3], rl_pack t[2][3]) {
    const rl_pack sign = 1 - rl_where(n[2] < 0, rl_splat(2)), a = -1 / (sign + n[2]),
                  b = n[0] * n[1] * a;
    t[0][0] = 1 + sign * n[0] * n[0] * a;
    t[0][1] = sign * b;
    t[0][2] = -sign * n[0];
    t[1][0] = b;
    t[1][1] = sign + n[1] * n[1] * a;
    t[1][2] = -n[1];
}

/* The vector x along the wall for which the sum of w e (e . x) is `excess` there, with
 * e = c - mean. A floor leaves alone a direction in which the links have almost no hold, and the
 * second round takes away its effect on the others. */
RL_INLINE void rl_solve_along_wall(const rl_slipping *s, const rl_link_moments *m,
                                   const rl_pack mean[3], const rl_pack excess[3], rl_pack x[3]) {
    rl_pack t[2][3], product[2][3], shift[2], first[2], rest[2], right[2];
    rl_tangents(s->normal, t);
    RL_UNROLL
    for (int n = 0; n < 2; n++) {
        rl_second_times(m, t[n], product[n]);
        shift[n] = rl_pack_dot(t[n], mean);
        first[n] = rl_pack_dot(t[n], m->first);
        rest[n] = m->weight * shift[n] - first[n];
        right[n] = rl_pack_dot(t[n], excess);
    }
    const rl_real least_hold = 1e-3F;
    const rl_pack floor = least_hold * m->weight + (rl_real)1e-12;
    const rl_pack a = rl_pack_dot(t[0], product[0]) + shift[0] * (rest[0] - first[0]) + floor,
                  b = rl_pack_dot(t[0], product[1]) + shift[0] * rest[1] - shift[1] * first[0],
                  d = rl_pack_dot(t[1], product[1]) + shift[1] * (rest[1] - first[1]) + floor,
                  scale = 1 / (a * d - b * b);
    rl_pack along[2] = {0};
    RL_UNROLL
    for (int round = 0; round < 2; round++) {
        const rl_pack wanted[2] = {right[0] + floor * along[0], right[1] + floor * along[1]};
        along[0] = scale * (d * wanted[0] - b * wanted[1]);
        along[1] = scale * (a * wanted[1] - b * wanted[0]);
    }
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        x[k] = along[0] * t[0][k] + along[1] * t[1][k];
}

/* See rl_wall_layer_of. */
RL_INLINE void rl_find_shear(const rl_slipping *s, const rl_pack slip[3], rl_pack shear[3]) {
    const rl_pack speed = rl_pack_sqrt(rl_pack_dot(slip, slip)),
                  rate =
                      (rl_real)RL_SHARE_OF_SPIN * s->spin +
                      (rl_real)RL_SHARE_OF_SWIRL * s->swirl * rl_pack_sqrt(rl_pack_dot(s->u, s->u)),
                  laminar = s->viscosity * rl_pack_max(rate, rl_splat(s->viscosity)),
                  turbulent = s->turbulent * s->turbulent * speed * rl_pack_sqrt(speed),
                  friction = rl_pack_sqrt(rl_pack_max(laminar, turbulent));
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        shear[k] = friction * slip[k];
}

/* See rl_plasma_inertia. */
RL_INLINE rl_pack rl_inertia_of(int q, const rl_pack u[3]) {
    const rl_pack all = rl_pack_dot(u, u), along = rl_along(q, u);
    if (q <= RL_FACES)
        return 6 * along * along - 3 * all;
    const rl_pack across = u[2 - (q - RL_FACES - 1) / 4];
    return (rl_real)4.5 * along * along - (rl_real)1.5 * (all - across * across);
}

/* Each link returns what was sent, and w (even + c . odd). */
typedef struct {
    rl_pack even, odd[3];
} rl_slip_terms;

/* The sums of g and of g c, where g is what a link then carries both ways, less the even part of
 * the node's equilibrium. That part goes in and out through the steps, and is no load. */
typedef struct {
    rl_pack total, force[3];
} rl_exchanged;

RL_INLINE rl_exchanged rl_exchange_under(const rl_slipping *s, const rl_slip_terms *terms) {
    rl_exchanged sum = {0};
    const rl_pack constant = terms->even - 2 * s->density;
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_real weight = (rl_real)rl_weight(q);
        const rl_pack even = constant - 2 * rl_inertia_of(q, s->carrier),
                      odd = rl_along(q, terms->odd);
        const rl_pack along = rl_on_link(s, q,
                                         2 * rl_load(rl_sent_along(s, q)) + weight * (even + odd)),
                      against = rl_on_link(
                          s, q + 1, 2 * rl_load(rl_sent_along(s, q + 1)) + weight * (even - odd));
        sum.total += along + against;
        rl_add_along(q, along - against, sum.force);
    }
    return sum;
}

/* What is added to the terms once the sliding is known. */
typedef struct {
    rl_pack more[3];  /* sliding */
    rl_pack stopping; /* six times the speed at which the node nears the wall */
    rl_pack shear[3];
} rl_slip_rest;

/* Adds the force of the rest to `result`. Over all the links of a plane at any angle, the
 * friction's part of that is the shear times the area. */
RL_INLINE void rl_send_back(const rl_slipping *s, const rl_slip_terms *terms,
                            const rl_slip_rest *rest, rl_slipped *result) {
    RL_UNROLL
    for (int q = 1; q < RL_Q; q += 2) {
        const rl_real weight = (rl_real)rl_weight(q);
        const rl_pack depth = rl_along(q, s->normal),
                      friction = 18 * depth * rl_along(q, rest->shear),
                      push = depth * rest->stopping - rl_steepness(s, q) * rl_along(q, rest->more);
        const rl_pack even = terms->even + friction, odd = rl_along(q, terms->odd) + push;
        const rl_pack along = rl_on_link(s, q, weight * (even + odd)),
                      against = rl_on_link(s, q + 1, weight * (even - odd));
        rl_store(rl_sent_along(s, q), rl_load(rl_sent_along(s, q)) + along);
        rl_store(rl_sent_along(s, q + 1), rl_load(rl_sent_along(s, q + 1)) + against);
        result->leak += along + against;
        rl_add_along(
            q, weight * (rl_on_link(s, q, friction + push) - rl_on_link(s, q + 1, friction - push)),
            result->force);
    }
}

/* The wall first slides with the node, and then by `more`. On a tight node, `mean` is the links'
 * mean direction, and taking it from each leaves a sliding that makes no mass.
 *
 * Stopping the node's approach gives its links a little force along the wall, which that sliding
 * takes away too: on a body it would be a false torque. On a node with few links it then stops
 * nothing, and an oblique pipe is 4 % rougher. So a flat part of the vessel stops the node last. */
RL_INLINE rl_slipped rl_slip_rule(const rl_slipping *s, bool on_body) {
    const rl_link_moments m = rl_link_moments_of(s);
    const rl_pack per_weight = rl_on_link(s, 0, 1 / (m.weight + (rl_real)1e-12));
    rl_pack mean[3], slip[3], excess[3];
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        mean[k] = per_weight * m.first[k];
        slip[k] = s->u[k] - s->wall[k];
    }
    const rl_pack approach = rl_pack_dot(slip, s->normal),
                  at_once = on_body ? approach : rl_on_link(s, 0, approach);
    rl_slip_rest rest = {.stopping = 6 * (approach - at_once)};
    rl_slip_terms terms;
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        slip[k] -= approach * s->normal[k];
        terms.odd[k] = 6 * (at_once * s->normal[k] - s->u[k]);
    }
    terms.even = 6 * rl_pack_dot(mean, slip);
    const rl_exchanged exchanged = rl_exchange_under(s, &terms);
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        excess[k] = exchanged.force[k] - mean[k] * exchanged.total;
    rl_solve_along_wall(s, &m, mean, excess, rest.more);
    rl_find_shear(s, slip, rest.shear);

    const rl_pack level = rl_pack_dot(mean, rest.more);
    rl_slipped result = {0};
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        result.force[k] = exchanged.force[k] + (2 * s->density + level) * m.first[k];
    terms.even += level + s->refund;
    rl_send_back(s, &terms, &rest, &result);
    return result;
}

#endif
