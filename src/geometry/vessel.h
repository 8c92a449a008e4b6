/* A vessel given by triangles: periodic along x, or with openings. */
#ifndef RL_GEOMETRY_VESSEL_H
#define RL_GEOMETRY_VESSEL_H

#include "geometry/queries.h"

/* Repairs the geometry's surface, and finds its caps. A periodic vessel is then complete; an open
 * one waits for rl_vessel_open. */
rl_status rl_vessel_set_up(rl_geometry *geometry, double spacing, rl_notes *notes);

/* Keeps the caps `chosen` as the openings, in that order, and makes wall of the rest. */
rl_status rl_vessel_open(rl_geometry *geometry, const int *chosen, size_t count, double spacing);

#endif
