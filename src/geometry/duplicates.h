/* Triangles with the same three vertices: a slip of the export, or a face that two solids share. */
#ifndef RL_GEOMETRY_DUPLICATES_H
#define RL_GEOMETRY_DUPLICATES_H

#include "geometry/mesh.h"

typedef enum {
    RL_UNIQUE,
    RL_COLLAPSED, /* two of its corners are one vertex */
    RL_ORIGINAL,
    RL_COPY,   /* of an earlier triangle */
    RL_SHARED, /* an original or a copy that a solid needs, to be closed */
} rl_duplicate_role;

/* Gives each triangle's role. The caller frees them. */
rl_status rl_duplicates_find(const rl_mesh *mesh, rl_duplicate_role **roles);

#endif
