/* Keeping cells out of the passages that are too narrow for them.
 *
 * Contacts are soft, so a flow could press a cell into a pore, or edgewise into a slit in which its
 * sheath has no room. Its centre is therefore held at the mouth, along which it may slide. */
#ifndef RL_SUSPENSION_SIEVE_H
#define RL_SUSPENSION_SIEVE_H

#include "cells/kind.h"
#include "cells/thin_walls.h"

/* The least section that a cell passes, in metres. */
typedef struct {
    double thickness, breadth;
} rl_gauge;

/* The semi-axes to gauge a particle by. One that deforms is as narrow as its area allows. */
rl_vec3 rl_passing_shape(const rl_kind *kind, rl_vec3 semi_axes);

/* From lengths in nodes. */
rl_gauge rl_gauge_of(rl_vec3 semi_axes, double sheath, double spacing);

/* Whether the passage at a point of the fluid, in metres, is as large as the gauge. */
bool rl_has_room(const rl_geometry *geometry, rl_gauge gauge, rl_vec3 point);

typedef struct {
    const rl_geometry *geometry;
    const rl_grid *grid;
    const rl_thin_walls *thin_walls; /* or null */
    rl_gauge gauge;                  /* zero if nothing is too narrow */
    double thinnest;                 /* the cell's least semi-axis, in nodes */
} rl_confines;

/* The part of a centre's move, in nodes, that leads neither into a narrow passage nor through a
 * thin wall. */
rl_vec3 rl_confine_move(const rl_confines *confines, rl_vec3 centre, rl_vec3 move);

#endif
