/* Morphology and hemolysis as fields that the flow carries. */
#ifndef RL_DAMAGE_DAMAGE_H
#define RL_DAMAGE_DAMAGE_H

#include "damage/damage_field.h"

/* It must be destroyed in any case. Collective. */
rl_status rl_damage_create(rl_plasma *plasma, const rl_bodies *bodies,
                           const rl_damage_options *options, rl_damage **damage);
void rl_damage_destroy(rl_damage *damage);

/* Blends the velocity that the plasma last kept into the ambient one, as one of so many samples.
 * Collective. */
void rl_damage_sense(rl_damage *damage, double samples);

/* Brings all that follows from the ambient velocity up to date, as after loading. Collective. */
void rl_damage_take_flow(rl_damage *damage);

/* Advances the field by a number of plasma steps in the flow last sensed. `turn` counts the calls.
 * It works in the memory of the plasma's velocity. Collective. */
void rl_damage_advance(rl_damage *damage, double steps, int64_t turn);

/* Advances each node's state by `time` where it stands. */
void rl_damage_react(rl_damage *damage, double time);

/* Finds the steady tank-treading field of an open vessel in the flow last sensed. Collective. */
rl_status rl_damage_solve_steady(rl_damage *damage);

#endif
