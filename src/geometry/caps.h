/* Telling the ends of a vessel from holes in it and from flat pieces of its wall. */
#ifndef RL_GEOMETRY_CAPS_H
#define RL_GEOMETRY_CAPS_H

#include "geometry/bvh.h"
#include "geometry/diagnosis.h"
#include "geometry/mesh.h"

/* Closes every loop of free edges. The triangles that close an open end name a cap, from 0. Other
 * loops are counted as defects and listed as holes, the large ones as required. */
rl_status rl_rims_close(rl_mesh *mesh, rl_diagnosis *diagnosis);

/* On a closed mesh that is wound outwards, describes those caps and the flat ones that it finds. */
rl_status rl_caps_find(const rl_mesh *mesh, const rl_bvh *tree, rl_caps *caps);

/* If those leave no way through, adds domes that take their conditions as they are drawn. This is
 * in place of rl_ends_find, for a checkpoint that was written so. */
rl_status rl_domes_find(rl_surface *surface, rl_caps *caps);

typedef RL_LIST(int) rl_indices;

/* Describes some triangles as a cap. The caller frees its rim, also after a failure. */
rl_status rl_cap_describe(const rl_mesh *mesh, const rl_indices *triangles, rl_cap *cap);

/* Lists the flat face that a triangle is in, or nothing if the wall curves smoothly away from it.
 */
rl_status rl_flat_face_at(const rl_mesh *mesh, int triangle, rl_indices *face);

/* The direction most nearly along a wall. `normals` is the sum of n n^T over a rim's length. */
rl_vec3 rl_axis_along_wall(rl_mat3 normals, rl_vec3 inward);

bool rl_cap_is_convex(const rl_cap *cap);

/* At least as round as an octagon, whose corners lie 1.054 radii from its centre. */
static inline bool rl_cap_is_round(const rl_cap *cap) {
    const double farthest_corner = 1.06;
    return cap->extent < farthest_corner * rl_cap_radius(cap);
}

/* For a cap that another has replaced. */
static inline void rl_cap_retire(rl_cap *cap) {
    cap->area = 0;
    cap->certain = cap->suspect = cap->required = false;
}

/* Takes over the cap's rim, also after a failure. */
rl_status rl_caps_add(rl_caps *caps, rl_cap cap);

/* Puts the largest first, removes those of no area, and renumbers the triangles to match. */
rl_status rl_caps_sort(rl_surface *surface, rl_caps *caps);

/* The unit vector from an edge into its triangle, normal to the edge; zero if that is flat. */
rl_vec3 rl_away_from_edge(const rl_mesh *mesh, int edge);

/* At an end, the wall leaves the cap's plane at least this steeply, on average: the sine of 27
 * degrees. Around a hole it stays near the plane. */
static const double RL_END_STEEPNESS = 0.45;

/* A point is near a cap within this many of its extents. */
static const double RL_NEAR = 3;

#endif
