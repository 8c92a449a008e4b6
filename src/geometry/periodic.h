/* A vessel of triangles that goes on through its ends. */
#ifndef RL_GEOMETRY_PERIODIC_H
#define RL_GEOMETRY_PERIODIC_H

#include "geometry/queries.h"

/* Completes a geometry whose surface is repaired, and its survey. Refuses ends that do not match.
 */
rl_status rl_vessel_make_periodic(rl_geometry *geometry, double spacing, rl_notes *notes);

/* The spacing nearest to that asked for which fits each period a whole number of times. */
rl_status rl_periodic_spacing(const rl_geometry *geometry, double asked, double *spacing);

#endif
