/* Moving tracers through the flow on this rank's nodes. */
#ifndef RL_DAMAGE_TRACER_MOTION_H
#define RL_DAMAGE_TRACER_MOTION_H

#include "damage/tracer_set.h"

/* The velocity, its gradient, and the load if that is another. */
enum { RL_TRACER_GRADIENT = 3, RL_TRACER_LOAD = RL_TRACER_GRADIENT + 9 };

static inline int rl_tracer_flow_components(const rl_damage *damage) {
    return RL_TRACER_LOAD + (damage->load ? 9 : 0);
}

/* What has become of a tracer; an opening's number means that it has left by that. */
enum {
    RL_TRACER_MOVING = -2,
    RL_TRACER_ARRIVED = -3,
    RL_TRACER_ELSEWHERE = -4,
    RL_TRACER_LOST = -5
};

/* Fills `flow`. Collective among neighbours. */
void rl_tracers_tabulate_flow(const rl_tracers *tracers);

/* Moves those from `first` on as far as this rank can, and sets what has become of each. */
rl_status rl_tracers_move(rl_tracers *tracers, size_t first, int *fates);

/* Whether this rank has a node beside a position. */
bool rl_tracers_can_hold(const rl_tracers *tracers, rl_vec3 position);

#endif
