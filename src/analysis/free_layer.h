/* The cell-free layer at each point of the wall. */
#ifndef RL_ANALYSIS_FREE_LAYER_H
#define RL_ANALYSIS_FREE_LAYER_H

#include "analysis/scene.h"
#include "geometry/wall_mesh.h"

/* The distance along the normal, in metres, at which the mean hematocrit first reaches half its
 * mean over the vessel. The search ends in the middle of the widest section, or at eight radii of a
 * cell. Every rank gets all the points. Collective. */
rl_status rl_free_layer_map(const rl_scene *scene, const rl_wall_mesh *mesh, double **thickness);

#endif
