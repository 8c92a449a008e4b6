/* Moving tracers through the flow on this rank's nodes. */
#ifndef RL_DAMAGE_TRACER_MOTION_H
#define RL_DAMAGE_TRACER_MOTION_H

#include "damage/tracer_set.h"

/* What has become of a tracer; an opening's number means that it has left by that. */
enum {
    RL_TRACER_MOVING = -2,
    RL_TRACER_ARRIVED = -3,
    RL_TRACER_ELSEWHERE = -4,
    RL_TRACER_LOST = -5
};

/* Moves those from `first` on as far as this rank can, and sets what has become of each. */
rl_status rl_tracers_move(rl_tracers *tracers, size_t first, int *fates);

/* Whether this rank has a node beside a position. */
bool rl_tracers_can_hold(const rl_tracers *tracers, rl_vec3 position);

#endif
