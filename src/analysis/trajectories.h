/* The paths of a sample of the cells, unwrapped, and how they spread. */
#ifndef RL_ANALYSIS_TRAJECTORIES_H
#define RL_ANALYSIS_TRAJECTORIES_H

#include "analysis/scene.h"

/* In SI, and in the geometry's own frame. */
typedef struct {
    int64_t id, kind, step;
    rl_vec3 position, velocity, axis, semi_axes;
} rl_waypoint;

/* Any rank may hold any of them. */
typedef RL_LIST(rl_waypoint) rl_trajectories;

/* Which cells are followed: `wanted` of the `initial` ones, evenly by id, and the same share of
 * those that come later. */
typedef struct {
    int64_t wanted, initial;
} rl_cell_sample;

/* Adds this rank's cells of the sample, as they are now. */
rl_status rl_trajectories_add(const rl_scene *scene, rl_cell_sample sample, int64_t step,
                              rl_trajectories *trajectories);

/* Gives the ranks below `ranks` whole trajectories, by id and then by step. Collective. */
rl_status rl_trajectories_gather(const rl_comm *comm, const rl_trajectories *trajectories,
                                 int ranks, rl_delivery *waypoints);

/* Along each axis, in square metres a step. */
typedef struct {
    rl_vec3 mean, error;
} rl_diffusivity;

/* Half the slope of the red cells' mean square displacement between `lag` steps and twice as many,
 * over the steps after `from`. The error is from the scatter among the cells. NaN if no trajectory
 * is so long. Collective. */
rl_status rl_trajectories_diffusivity(const rl_comm *comm, const rl_trajectories *trajectories,
                                      int64_t from, int64_t lag, rl_diffusivity *diffusivity);

#endif
