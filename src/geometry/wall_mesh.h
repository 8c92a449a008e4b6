/* The wall as evenly spaced points on the true surface, whatever the size of the file's triangles.
 */
#ifndef RL_GEOMETRY_WALL_MESH_H
#define RL_GEOMETRY_WALL_MESH_H

#include "geometry/surface.h"

typedef struct {
    rl_vec3 position;
    rl_vec3 normal; /* into the fluid */
    double area;
} rl_wall_point;

typedef struct {
    int corner[3];
} rl_wall_face;

typedef struct {
    RL_LIST(rl_wall_point) points;
    RL_LIST(rl_wall_face) faces;
} rl_wall_mesh;

/* Points lie one to two times `spacing` apart, or more if there would be over about 400,000. */
rl_status rl_wall_mesh_make(const rl_surface *surface, double spacing, rl_wall_mesh *mesh);
void rl_wall_mesh_free(rl_wall_mesh *mesh);

#endif
