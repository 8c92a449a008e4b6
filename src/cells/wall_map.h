/* The signed distance to the wall, positive in the fluid, in lattice units. It is sampled in small
 * bricks, each made when a cell first comes near it, so that memory follows this rank's wall. */
#ifndef RL_CELLS_WALL_MAP_H
#define RL_CELLS_WALL_MAP_H

#include "cells/body_walls.h"
#include "cells/thin_walls.h"

typedef struct rl_wall_map rl_wall_map;

/* Distances are sampled `resolution` apart, and are true up to `reach`. */
rl_status rl_wall_map_create(const rl_geometry *geometry, const rl_grid *grid, double resolution,
                             double reach, rl_wall_map **map);
void rl_wall_map_destroy(rl_wall_map *map);

/* Looks for the walls that the map cannot be trusted with. See rl_thin_walls_create. */
rl_status rl_wall_map_find_thin_walls(rl_wall_map *map, double thickness, double reach);

/* Null if there are none. */
const rl_thin_walls *rl_wall_map_thin_walls(const rl_wall_map *map);

/* The map knows nothing of bodies, but carries them to all that touches the wall. */
void rl_wall_map_set_bodies(rl_wall_map *map, const rl_body_walls *bodies);

/* Null if there are none. */
const rl_body_walls *rl_wall_map_bodies(const rl_wall_map *map);

/* Returns the distance, and sets its gradient. Threads may share a map. */
double rl_wall_map_slope(rl_wall_map *map, rl_vec3 point, rl_vec3 *slope);

/* The same with the unit gradient, or zero where there is none. */
static inline double rl_wall_map_distance(rl_wall_map *map, rl_vec3 point, rl_vec3 *normal) {
    const double distance = rl_wall_map_slope(map, point, normal);
    *normal = rl_unit(*normal);
    return distance;
}

/* Whether every brick that was needed could be made. Accepts null. */
rl_status rl_wall_map_status(const rl_wall_map *map);

#endif
