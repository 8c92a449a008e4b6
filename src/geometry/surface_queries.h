/* A geometry's queries, answered from its triangles. */
#ifndef RL_GEOMETRY_SURFACE_QUERIES_H
#define RL_GEOMETRY_SURFACE_QUERIES_H

#include "geometry/queries.h"

/* Sorts the surface into the trees of walls and of ends, and adds up the wall's area. */
rl_status rl_surface_queries_set_up(rl_geometry *geometry);

#endif
