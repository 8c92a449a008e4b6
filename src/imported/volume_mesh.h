/* Another solver's mesh and its velocity, and the faces of its cells. */
#ifndef RL_IMPORTED_VOLUME_MESH_H
#define RL_IMPORTED_VOLUME_MESH_H

#include "base/memory.h"
#include "base/vec.h"

#include <stdint.h>

/* VTK's numbers. */
enum { RL_TETRAHEDRON = 10, RL_VOXEL, RL_HEXAHEDRON, RL_WEDGE, RL_PYRAMID, RL_POLYHEDRON = 42 };

enum { RL_MOST_MESH_ITEMS = 1000000000, RL_MOST_CELL_CORNERS = 1024, RL_MOST_FACE_CORNERS = 128 };

/* A polyhedron's corners are followed by each of its faces, as a count and so many points, and then
 * by a zero. */
typedef struct {
    size_t first; /* in `corners` */
    int count, kind;
} rl_volume_cell;

typedef struct {
    RL_LIST(rl_vec3) points;
    RL_LIST(rl_volume_cell) cells;
    RL_LIST(int) corners;
    RL_LIST(rl_vec3) velocity; /* of each point, or of each cell */
    bool at_cells;

    /* From rl_volume_mesh_link. The cells around point p begin at around[first_around[p]], and
     * ascend. */
    size_t *first_around;
    int *around;
    rl_vec3 *centres; /* of mass, if the velocity is the cells' */
    bool *at_rest;    /* then, the points that are known to be on a wall that holds the fluid */
} rl_volume_mesh;

void rl_volume_mesh_free(rl_volume_mesh *mesh);

/* Joins points that coincide, and lists the cells around each. */
rl_status rl_volume_mesh_link(rl_volume_mesh *mesh);

double rl_volume_mesh_peak_speed(const rl_volume_mesh *mesh);

/* The number of corners of a kind of cell that has a fixed one, or zero. */
int rl_corners_of_kind(int kind);

static inline const int *rl_cell_corners(const rl_volume_mesh *mesh, int cell) {
    return mesh->corners.items + mesh->cells.items[cell].first;
}

/* The mean of its corners. */
rl_vec3 rl_cell_middle(const rl_volume_mesh *mesh, int cell);

/* A walk over the faces of a cell. */
typedef struct {
    const rl_volume_mesh *mesh;
    int cell, next;
    int count, points[RL_MOST_FACE_CORNERS];
} rl_face_walk;

static inline void rl_face_walk_begin(const rl_volume_mesh *mesh, int cell, rl_face_walk *walk) {
    walk->mesh = mesh;
    walk->cell = cell;
    walk->next = 0;
}

/* Returns false after the last. A face that has collapsed to a line is passed over. */
bool rl_face_next(rl_face_walk *walk);

typedef struct {
    rl_vec3 centre;
    rl_vec3 area;     /* along the normal, out of the cell */
    bool is_reversed; /* whether its points go clockwise about that */
} rl_face_shape;

/* Of the walk's present face. `middle` is that of its cell. */
rl_face_shape rl_face_shape_of(const rl_face_walk *walk, rl_vec3 middle);

#endif
