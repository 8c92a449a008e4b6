/* One piece of an unstructured grid, from the arrays of any of VTK's files into a mesh. */
#ifndef RL_IMPORTED_MESH_PIECE_H
#define RL_IMPORTED_MESH_PIECE_H

#include "imported/field_arrays.h"

/* An `ends` array says where each item's entries end in another. */
typedef struct {
    rl_values points, velocity;
    rl_values kinds, ends, corners;
    rl_values ghosts; /* of the cells; may be absent */
    /* Polyhedra, in one of two ways. Either each cell has its number of faces, and then each face
     * as a count and its points: */
    rl_values stream, stream_ends;
    /* Or it has the numbers of its faces in a list of all. */
    rl_values cell_faces, cell_face_ends, face_corners, face_ends;
} rl_mesh_piece;

/* Adds its cells of three dimensions. The mesh must say where the velocity is. */
rl_status rl_mesh_piece_add(const rl_mesh_piece *piece, rl_volume_mesh *mesh);

#endif
