/* Massless points that follow the damage field's velocity, each with a shape and doses of its own.
 *
 * In an open vessel they are released evenly over the inlets and weighted by the flux there. In a
 * periodic one they fill the volume. */
#ifndef RL_DAMAGE_TRACERS_H
#define RL_DAMAGE_TRACERS_H

#include "damage/carriers.h"
#include "lattice/peers.h"

typedef struct {
    rl_carried carried; /* its `opening` is the inlet until it leaves; a weight of NaN is yet to be
                           found */
    rl_vec3 position;   /* in lattice coordinates */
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

/* They must be destroyed in any case. Collective. */
rl_status rl_tracers_create(const rl_damage *damage, const rl_geometry *geometry,
                            rl_tracers **tracers);
void rl_tracers_destroy(rl_tracers *tracers);

/* Adds about so many. Not collective, but every rank must call it alike. */
rl_status rl_tracers_release(rl_tracers *tracers, double count);

/* Fills an open vessel, to stand for the blood that is there at the start. As many must be released
 * in the time that `flow`, in nodes a step, takes to fill it. */
rl_status rl_tracers_prime(rl_tracers *tracers, double count, double flow);

/* Moves them for so many plasma steps in the flow that the field last sensed. Collective. */
rl_status rl_tracers_advance(rl_tracers *tracers, double steps, int64_t now);

/* Gives each to the rank at its position, as after loading. Collective. */
rl_status rl_tracers_send_home(rl_tracers *tracers);

/* Counts those still on their way as lost, and retires them. */
rl_status rl_tracers_give_up(rl_tracers *tracers);

#endif
