/* The wall's rule, for the builds of the step kernel.
 *
 * It is the central linear interpolation of Ginzburg et al. (2008). For a link q into the wall,
 * with f* the populations after collision:
 *
 *   f_back(x, t + 1) = f*_q(x, t) - slope f*_back(x, t) + slope f_q(x, t + 1) + sliding.
 *
 * The first two terms are stored after one collision and the third is added before the next. Every
 * term is then the node's own, is in the cache, and needs nothing from another rank. */
#ifndef RL_PLASMA_REFLECTION_H
#define RL_PLASMA_REFLECTION_H

#include "base/simd.h"
#include "plasma/plasma.h"

/* Where the step reads f_q and f_back, and so leaves f*_back and f*_q; and where the next one looks
 * for f_back. */
typedef struct {
    rl_real *along, *back, *next;
} rl_link_slots;

RL_INLINE rl_link_slots rl_slots_of(rl_real *f, size_t stride, const rl_wall_strip *strip,
                                    bool even) {
    rl_real *forward = f + strip->direction * stride,
            *backward = f + (((strip->direction - 1U) ^ 1U) + 1U) * stride;
    return even ? (rl_link_slots){forward + strip->node, backward + strip->node,
                                  forward + strip->ahead}
                : (rl_link_slots){backward + strip->behind, forward + strip->ahead,
                                  backward + strip->node};
}

typedef struct {
    rl_pack leak, power;
} rl_wall_sums;

RL_INLINE void rl_reflect_strip(const rl_plasma *plasma, rl_link_slots slot,
                                const rl_wall_strip *strip, size_t link, bool after,
                                rl_wall_sums *sum) {
    const rl_real *slopes = plasma->walls.slope.data, *speeds = plasma->walls.speed.data;
    const rl_real weight = (rl_real)rl_weight(strip->direction);
    for (int i = 0; i < strip->count; i += RL_LANES) {
        const int count = rl_imin(strip->count - i, RL_LANES);
        const rl_pack slope = rl_load(slopes + link + i), back = rl_load_some(slot.back + i, count);
        rl_pack term = slope * rl_load_some(slot.along + i, count);
        if (after)
            term = weight * (rl_real)plasma->state.refund - term;
        if (speeds) {
            const rl_pack speed = rl_load(speeds + link + i);
            if (after)
                term -= 6 * weight * (1 + slope) * speed;
            sum->power -= rl_where(rl_first_lanes(count), speed * (after ? 2 * back + term : term));
        }
        rl_store_some((after ? slot.next : slot.back) + i, back + term, count);
        sum->leak += rl_where(rl_first_lanes(count), term);
    }
}

/* The part of the rule that goes before a run's collisions, or after them. */
RL_INLINE void rl_reflect(const rl_plasma *plasma, int run, bool even, bool after,
                          rl_wall_sums *sum) {
    const rl_walls *walls = &plasma->walls;
    const rl_wall_strip *strip = walls->strips.items + walls->runs[run].first_strip;
    const rl_wall_strip *singles = walls->strips.items + walls->runs[run].first_single,
                        *end = walls->strips.items + walls->runs[run + 1].first_strip;
    rl_real *f = plasma->populations.data;
    const size_t stride = plasma->populations.stride;
    size_t link = (size_t)walls->runs[run].first_link;
    for (; strip < singles; link += strip++->count)
        rl_reflect_strip(plasma, rl_slots_of(f, stride, strip, even), strip, link, after, sum);

    const rl_real *slope = (const rl_real *)walls->slope.data + link;
    const rl_real refunds[2] = {(rl_real)(rl_weight(RL_Q - 1) * plasma->state.refund),
                                (rl_real)(rl_weight(1) * plasma->state.refund)};
    rl_real leak = 0;
    for (; strip < end; strip++, slope++) {
        const rl_link_slots slot = rl_slots_of(f, stride, strip, even);
        const rl_real term = after ? refunds[strip->direction <= RL_FACES] - *slope * *slot.along
                                   : *slope * *slot.along;
        *(after ? slot.next : slot.back) = *slot.back + term;
        leak += term;
    }
    sum->leak[0] += leak;
}

#endif
