/* The tracers that this rank holds, and the flow that moves them. */
#ifndef RL_DAMAGE_TRACER_SET_H
#define RL_DAMAGE_TRACER_SET_H

#include "damage/carriers.h"
#include "lattice/peers.h"

typedef struct {
    /* Its `opening` is the inlet until it leaves. A weight of NaN is yet to be found. */
    rl_carried carried;
    rl_vec3 position; /* in lattice coordinates */
    double steps_left;
} rl_tracer;

/* Over all ranks. */
typedef struct {
    int64_t drawn; /* of the sequence of starting points */
    double due;    /* the part of a tracer that is waiting to be released */
} rl_tracer_totals;

typedef struct {
    const rl_damage *damage;
    const rl_geometry *geometry;
    rl_field flow;         /* the velocity and then its gradient, with all 26 neighbours */
    rl_field by_thin_wall; /* 1 on the nodes that have a link through one; not in use if none has */
    rl_halo halo;
    rl_peers peers;
    RL_LIST(rl_tracer) own;
    rl_carried_list departed;
    rl_tracer_totals totals;
} rl_tracers;

#endif
