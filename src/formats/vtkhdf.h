/* Fields, cells and the wall as VTKHDF 1.0, in the geometry's own frame, in SI. All are collective.
 */
#ifndef RL_FORMATS_VTKHDF_H
#define RL_FORMATS_VTKHDF_H

#include "analysis/body_shear.h"
#include "analysis/scene.h"
#include "analysis/wall_shear.h"

rl_status rl_write_fields(const rl_scene *scene, const char *path);
rl_status rl_write_cells(const rl_scene *scene, const char *path);

rl_status rl_write_wall(const rl_scene *scene, const rl_wall *wall, const char *path);

rl_status rl_write_body(const rl_scene *scene, int body, const rl_body_shear *shear,
                        const char *path);

/* Its middle surface. */
rl_status rl_write_membrane(const rl_scene *scene, const char *path);

#endif
