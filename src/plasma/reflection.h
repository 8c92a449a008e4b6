/* The wall's rule, for the builds of the step kernel.
 *
 * It is the central linear interpolation of Ginzburg et al. (2008). For a link q into the wall,
 * with f* the populations after collision:
 *
 *   f_back(x, t + 1) = f*_q(x, t) - slope f*_back(x, t) + slope f_q(x, t + 1)
 *                      + sliding + correction.
 *
 * The first two terms are kept with the link after one collision, and the third is added before the
 * next. Every term is then the node's own, is in the cache, and needs nothing from another rank. */
#ifndef RL_PLASMA_REFLECTION_H
#define RL_PLASMA_REFLECTION_H

#include "plasma/populations.h"
#include "plasma/stored.h"

/* For each direction of a link: its populations, those of its opposite, its share of the
 * refund, and what it takes for a unit of the wall's full speed. */
typedef struct {
    rl_stored *forward[RL_Q], *backward[RL_Q];
    rl_real refund[RL_Q], sliding[RL_Q];
    bool even;
} rl_link_streams;

RL_INLINE void rl_link_streams_find(const rl_plasma *plasma, bool even, rl_link_streams *streams) {
    rl_stored *f = plasma->populations.data;
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++) {
        streams->forward[q] = f + (size_t)q * plasma->populations.stride;
        streams->backward[q] = f + (size_t)rl_opposite(q) * plasma->populations.stride;
        streams->refund[q] = (rl_real)(rl_weight(q) * plasma->state.refund);
        streams->sliding[q] = (rl_real)(6 * rl_weight(q) * plasma->wall_share);
    }
    streams->even = even;
}

/* Where the step reads f_q and f_back, and so leaves f*_back and f*_q. */
typedef struct {
    rl_stored *along, *back;
} rl_link_slots;

RL_INLINE rl_link_slots rl_slots_of(const rl_link_streams *streams, const rl_wall_strip *strip,
                                    bool even) {
    rl_stored *forward = streams->forward[strip->direction],
              *backward = streams->backward[strip->direction];
    return even ? (rl_link_slots){forward + strip->node, backward + strip->node}
                : (rl_link_slots){backward + strip->behind, forward + strip->ahead};
}

typedef struct {
    rl_pack leak, power;
} rl_wall_sums;

/* What a step needs of the walls' fields, from one link on. Known when compiling: the step's
 * parity, and whether it is the part of the rule after the collision. */
typedef struct {
    const rl_real *slope, *speed, *correction;
    rl_stored *kept;
    bool even, after;
} rl_links;

RL_INLINE void rl_reflect_strip(const rl_link_streams *streams, const rl_wall_strip *strip,
                                const rl_links *links, size_t link, rl_wall_sums *sum) {
    const rl_link_slots slot = rl_slots_of(streams, strip, links->even);
    const bool after = links->after;
    const int length = strip->count;
    const rl_real refund = streams->refund[strip->direction];
    for (int i = 0; i < ((int)RL_LANES < RL_LONGEST_STRIP ? length : 1); i += RL_LANES) {
        const int count = (int)RL_LANES < RL_LONGEST_STRIP ? rl_imin(length - i, RL_LANES) : length;
        rl_stored *kept = links->kept + link + i;
        const rl_pack slope = rl_load(links->slope + link + i),
                      back = rl_stored_load(after ? slot.back + i : kept, count);
        rl_pack term = slope * rl_stored_load(slot.along + i, count);
        if (after)
            term = refund - term;
        if (after && links->correction)
            term += rl_load(links->correction + link + i);
        if (links->speed) {
            const rl_pack speed = rl_load(links->speed + link + i);
            if (after)
                term -= streams->sliding[strip->direction] * (1 + slope) * speed;
            sum->power -= rl_first_of(speed * (after ? 2 * back + term : term), count);
        }
        rl_stored_put(after ? kept : slot.back + i, back + term, count);
        sum->leak += after ? rl_first_of(term, count) : term;
    }
}

/* Returns the mass that it makes. */
RL_INLINE rl_real rl_reflect_single(const rl_link_streams *streams, const rl_wall_strip *strip,
                                    const rl_links *links, size_t link) {
    const rl_link_slots slot = rl_slots_of(streams, strip, links->even);
    rl_real term = links->slope[link] * rl_stored_value(*slot.along);
    if (!links->after) {
        *slot.back = rl_stored_of(rl_stored_value(links->kept[link]) + term);
        return term;
    }
    term = streams->refund[strip->direction] - term;
    if (links->correction)
        term += links->correction[link];
    links->kept[link] = rl_stored_of(rl_stored_value(*slot.back) + term);
    return term;
}

/* The lists of the batches to come. */
RL_INLINE void rl_prefetch_links(const rl_walls *walls, const rl_wall_batch *batch,
                                 const rl_links *links) {
    enum { STRIPS_AHEAD = 128, LINKS_AHEAD = 256, LINE = 64 };
    for (int s = batch->first_strip; s < batch[1].first_strip; s += LINE / sizeof(rl_wall_strip))
        rl_prefetch_far(walls->strips.items + s + STRIPS_AHEAD);
    for (int l = batch->first_link; l < batch[1].first_link; l += LINE / sizeof(rl_real)) {
        rl_prefetch_far(links->slope + l + LINKS_AHEAD);
        rl_prefetch_far(links->kept + l + LINKS_AHEAD);
        if (links->correction)
            rl_prefetch_far(links->correction + l + LINKS_AHEAD);
    }
}

/* The part of the rule that goes before a batch's collisions, or after them. */
RL_INLINE void rl_reflect(const rl_plasma *plasma, const rl_link_streams *streams, int index,
                          bool even, bool after, rl_wall_sums *total) {
    const rl_walls *walls = &plasma->walls;
    const rl_wall_batch *batch = &walls->batches.items[index];
    const rl_wall_strip *strip = walls->strips.items + batch->first_strip,
                        *singles = walls->strips.items + batch->first_single,
                        *end = walls->strips.items + batch[1].first_strip;
    const rl_links links = {.slope = walls->slope.data,
                            .speed = walls->speed.data,
                            .correction = walls->correction.data,
                            .kept = walls->returning.data,
                            .even = even,
                            .after = after};
    size_t link = (size_t)batch->first_link;
    if (after)
        rl_prefetch_links(walls, batch, &links);
    rl_wall_sums sum = *total;
    for (; strip < singles; link += strip++->count)
        rl_reflect_strip(streams, strip, &links, link, &sum);
    rl_real leak = 0;
    for (; strip < end; strip++, link++)
        leak += rl_reflect_single(streams, strip, &links, link);
    sum.leak[0] += leak;
    *total = sum;
}

#endif
