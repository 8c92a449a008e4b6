/* Telling the ends of a vessel from holes in it and from flat pieces of its wall. */
#ifndef RL_GEOMETRY_CAPS_H
#define RL_GEOMETRY_CAPS_H

#include "geometry/bvh.h"
#include "geometry/mesh.h"
#include "geometry/repair.h"

/* Closes every loop of free edges. The triangles that close an open end name a cap, from 0. */
rl_status rl_rims_close(rl_mesh *mesh, rl_findings *findings);

/* On a closed mesh that is wound outwards, describes those caps and the flat ones that it finds. If
 * that leaves no way through, it looks for rounded ends too. */
rl_status rl_caps_find(const rl_mesh *mesh, const rl_bvh *tree, rl_caps *caps);

/* The unit vector from an edge into its triangle, normal to the edge; zero if that is flat. */
rl_vec3 rl_away_from_edge(const rl_mesh *mesh, int edge);

/* At an end, the wall leaves the cap's plane at least this steeply, on average: the sine of 27
 * degrees. Around a hole it stays near the plane. */
static const double RL_END_STEEPNESS = 0.45;

#endif
