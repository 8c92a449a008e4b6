/* A velocity on a regular grid, as a mesh of the part that is fluid. */
#ifndef RL_IMPORTED_IMAGE_H
#define RL_IMPORTED_IMAGE_H

#include "imported/field_arrays.h"

/* The fluid is where the velocity is a number, and not zero, and where any mask is not zero either.
 */
typedef struct {
    double extent[6]; /* the first and last index of the points, axis by axis */
    rl_vec3 origin, spacing;
    rl_mat3 direction;
    bool at_cells;
    rl_values velocity, mask; /* with x running fastest; the mask may be absent */
} rl_image;

/* The number of values that each of its arrays has, if its shape is sound and it fits in memory. */
rl_status rl_image_count(const rl_image *image, size_t *count);

/* The mesh has the voxels that touch fluid. Their other corners are moved to where the flow,
 * carried on, comes to rest. */
rl_status rl_image_to_mesh(const rl_image *image, rl_volume_mesh *mesh);

#endif
