/* The built-in shapes. */
#ifndef RL_GEOMETRY_SHAPES_H
#define RL_GEOMETRY_SHAPES_H

#include "geometry/queries.h"

/* Completes a geometry whose options name a built-in shape. */
rl_status rl_shape_set_up(rl_geometry *geometry);

#endif
