/* Massless points that follow the damage field's velocity, each with a shape and doses of its own.
 *
 * In an open vessel they are released evenly over the inlets and weighted by the flux there. In a
 * periodic one they fill the volume. */
#ifndef RL_DAMAGE_TRACERS_H
#define RL_DAMAGE_TRACERS_H

#include "damage/tracer_set.h"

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

/* Starts afresh, once none is on its way. */
void rl_tracers_forget(rl_tracers *tracers);

/* The first two add up to the other four. */
typedef struct {
    int64_t initial, entered, left, returned, lost, inside;
} rl_tracer_balance;

/* Collective. */
rl_tracer_balance rl_tracers_balance(const rl_tracers *tracers);

#endif
