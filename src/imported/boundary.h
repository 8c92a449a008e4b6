/* The faces of a mesh that only one cell has, and the flow on them. */
#ifndef RL_IMPORTED_BOUNDARY_H
#define RL_IMPORTED_BOUNDARY_H

#include "geometry/surface.h"
#include "imported/volume_mesh.h"

typedef struct {
    int cell;
    size_t first_point; /* in `points` */
    int point_count;
    rl_vec3 centre, area; /* the second is along the normal, outwards */
    rl_vec3 velocity;     /* on the face */
    bool is_crossed;      /* by the flow */
    bool slides;          /* whether the fluid moves on it, and does not cross it */
} rl_boundary_face;

typedef struct {
    RL_LIST(rl_boundary_face) faces;
    RL_LIST(int) points; /* of each face, anticlockwise from outside */
} rl_boundary;

/* Of a linked mesh. It must be freed in any case. */
rl_status rl_boundary_find(const rl_volume_mesh *mesh, rl_boundary *boundary);
void rl_boundary_free(rl_boundary *boundary);

/* A triangle's `patch` is the number of its face. */
rl_status rl_boundary_triangulate(const rl_volume_mesh *mesh, const rl_boundary *boundary,
                                  rl_surface *surface);

#endif
