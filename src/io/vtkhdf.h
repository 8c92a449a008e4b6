/* Fields and cells as VTKHDF 1.0, in the geometry's own frame, in SI. Both are collective. */
#ifndef RL_IO_VTKHDF_H
#define RL_IO_VTKHDF_H

#include "analysis/scene.h"

rl_status rl_write_fields(const rl_scene *scene, const char *path);
rl_status rl_write_cells(const rl_scene *scene, const char *path);

#endif
