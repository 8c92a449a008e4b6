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
    int64_t rows_left; /* that its path may still have; zero if that is not kept */
} rl_tracer;

/* One move of a tracer whose path is kept, in SI. */
typedef struct {
    int64_t id;
    double time, duration; /* the first is since its release */
    double weight;
    rl_vec3 position;
    rl_mat3 load;
} rl_tracer_move;

enum { RL_MOST_PATH_ROWS = 50000 };

/* Over all ranks. */
typedef struct {
    int64_t drawn;             /* of the sequence of starting points */
    double due;                /* the part of a tracer that is waiting to be released */
    int64_t initial, released; /* those put into the volume, and onto the inlets */
    int64_t paths;             /* that have been begun */
} rl_tracer_totals;

/* Of this rank: those that are gone, and have no dose to count. */
typedef struct {
    int64_t returned; /* by an inlet */
    int64_t idle;     /* released where nothing flowed in, so that they never entered */
} rl_tracer_losses;

typedef struct {
    const rl_damage *damage;
    const rl_geometry *geometry;
    rl_field flow, curvature; /* see tracer_flow.c; with all 26 neighbours */
    rl_field by_thin_wall; /* 1 on the nodes that have a link through one; not in use if none has */
    rl_halo halo;
    rl_peers peers;
    RL_LIST(rl_tracer) own;
    rl_carried_list departed;
    rl_tracer_totals totals;
    rl_tracer_losses losses;
    bool flow_holds;      /* whether `flow` is known to be what it was at the last move */
    double longest_stay;  /* in seconds, after which one is given up; zero for none */
    int64_t paths_wanted; /* the next to be released keep their paths, until there are so many */
    RL_LIST(rl_tracer_move) paths; /* in no order */
} rl_tracers;

#endif
