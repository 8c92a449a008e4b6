/* A tree of bounding boxes over triangles, for rays and nearest points. */
#ifndef RL_GEOMETRY_BVH_H
#define RL_GEOMETRY_BVH_H

#include "geometry/surface.h"

typedef struct {
    rl_triangle *triangles; /* borrowed, and put in the tree's order */
    size_t count;
    rl_box *boxes; /* box i has the children 2 i + 1 and 2 i + 2 */
} rl_bvh;

typedef RL_LIST(double) rl_crossings;

rl_status rl_bvh_build(rl_triangle *triangles, size_t count, rl_bvh *tree);
void rl_bvh_free(rl_bvh *tree);

/* Appends the x of every crossing of the line through (y, z) along x, unsorted. A line through an
 * edge or a corner counts as one just beside it, so a closed surface gives an even number. */
rl_status rl_bvh_crossings(const rl_bvh *tree, double y, double z, rl_crossings *crossings);

/* The fraction of `step` from `start` to the first triangle, or infinity if there is none. Sets
 * `hit`, unless that is null. */
double rl_bvh_first_hit(const rl_bvh *tree, rl_vec3 start, rl_vec3 step, const rl_triangle **hit);

/* The distance to the nearest triangle, or `limit` if none is nearer. */
double rl_bvh_distance(const rl_bvh *tree, rl_vec3 point, double limit);

#endif
