/* What moving bodies and a rotating frame do to the damage field. */
#ifndef RL_DAMAGE_OBSTACLES_H
#define RL_DAMAGE_OBSTACLES_H

#include "damage/damage_field.h"

/* Closes the faces of covered nodes, and gives those nodes their body's velocity. */
void rl_obstacles_mark(rl_damage *damage);

/* Gives the covered nodes under a surface the state of the fluid on their own side, which is what
 * they will hold when they are uncovered. Collective. */
void rl_obstacles_extend(const rl_damage *damage);

/* Takes the derivatives beside a body to its surface, and takes a frame's spin out of them all. */
void rl_obstacles_correct_gradient(const rl_damage *damage, const rl_run *run,
                                   rl_run_gradient *gradient);

#endif
