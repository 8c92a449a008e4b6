/* Rigid bodies as walls for the cells, in lattice units. Cells see a body where it is at their
 * move, and not where the lattice last placed it. */
#ifndef RL_CELLS_BODY_WALLS_H
#define RL_CELLS_BODY_WALLS_H

#include "bodies/immersed.h"

typedef struct {
    const rl_body_set *set;
    const rl_grid *grid;
    rl_distance_map maps[RL_MOST_BODIES];
    rl_placement placed[RL_MOST_BODIES];
} rl_body_walls;

/* Distances are sampled `resolution` apart, and are true up to `reach`. It must be freed in any
 * case. */
rl_status rl_body_walls_create(const rl_body_set *set, const rl_grid *grid, double resolution,
                               double reach, rl_body_walls *walls);
void rl_body_walls_free(rl_body_walls *walls);

void rl_body_walls_place(rl_body_walls *walls, int64_t step);

/* Negative inside. */
double rl_body_walls_distance(const rl_body_walls *walls, int body, rl_vec3 point);

/* Returns the least of those, and sets whose it is. */
double rl_body_walls_nearest(const rl_body_walls *walls, rl_vec3 point, int *body);

/* The unit normal out of that body, or zero where there is none. */
rl_vec3 rl_body_walls_normal(const rl_body_walls *walls, int body, rl_vec3 point);

/* From a body's centre to the periodic image of a point that is nearest to that body. */
rl_vec3 rl_body_walls_lever(const rl_body_walls *walls, int body, rl_vec3 point);

rl_vec3 rl_body_walls_velocity(const rl_body_walls *walls, int body, rl_vec3 point);

static inline rl_vec3 rl_body_walls_spin(const rl_body_walls *walls, int body) {
    const rl_motion *motion = &walls->set->each[body].motion;
    return rl_scale(motion->turns ? walls->placed[body].pace : 0, motion->axis);
}

#endif
