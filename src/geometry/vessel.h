/* A vessel given by an STL surface, periodic along x. */
#ifndef RL_GEOMETRY_VESSEL_H
#define RL_GEOMETRY_VESSEL_H

#include "geometry/geometry.h"

/* Completes a geometry whose options name an STL file. */
rl_status rl_vessel_set_up(rl_geometry *geometry, double spacing, rl_notes *notes);

#endif
