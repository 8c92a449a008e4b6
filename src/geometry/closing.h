/* From loose triangles to a closed mesh: without duplicates, gaps, fins or free edges. */
#ifndef RL_GEOMETRY_CLOSING_H
#define RL_GEOMETRY_CLOSING_H

#include "geometry/diagnosis.h"
#include "geometry/mesh.h"

/* Leaves the mesh linked. The first `from_file` triangles are the file's; the rest close its holes
 * and ends. */
rl_status rl_mesh_close(rl_mesh *mesh, size_t *from_file, rl_diagnosis *diagnosis);

void rl_count_crowded_edges(const rl_mesh *mesh, rl_diagnosis *diagnosis);

#endif
