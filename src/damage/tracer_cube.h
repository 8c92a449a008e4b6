/* What is around a tracer: the nodes that it may take its flow from, and the walls in its way. */
#ifndef RL_DAMAGE_TRACER_CUBE_H
#define RL_DAMAGE_TRACER_CUBE_H

#include "damage/tracer_set.h"

/* The eight nodes around a position. */
typedef struct {
    int low[3];
    rl_node node[8];
    bool reached[8]; /* whether it is fluid, and on the position's side of any wall */
    bool by_thin_wall;
} rl_tracer_cube;

static inline rl_vec3 rl_tracer_cube_corner(const rl_tracer_cube *around, int c) {
    const int offset[3] = {c % 2, c / 2 % 2, c / 4};
    return rl_vec(around->low[0] + offset[0], around->low[1] + offset[1],
                  around->low[2] + offset[2]);
}

/* Fails unless this rank owns one of the nodes. */
bool rl_tracer_cube_find(const rl_tracers *t, rl_vec3 position, rl_tracer_cube *around);

/* Where a step ends if it stops short of any wall that it meets, and goes on along it. One through
 * an opening is left alone. */
rl_vec3 rl_tracer_step_within_walls(const rl_tracers *t, rl_vec3 from, rl_vec3 step);

#endif
