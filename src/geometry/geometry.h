/* Making a vessel, from a built-in shape or from files. queries.h says what can be asked of it. */
#ifndef RL_GEOMETRY_GEOMETRY_H
#define RL_GEOMETRY_GEOMETRY_H

#include "geometry/queries.h"

/* `spacing` is the size below which detail does not matter. Even after a failure, the geometry must
 * be destroyed. */
rl_status rl_geometry_create(const rl_geometry_options *options, double spacing, rl_notes *notes,
                             rl_geometry **geometry);

/* A straight periodic vessel along x with the section of a cap, in the cap's frame and about its
 * centre. */
rl_status rl_geometry_extrude(const rl_cap *cap, double length, double spacing,
                              rl_geometry **geometry);

void rl_geometry_destroy(rl_geometry *geometry);

#endif
