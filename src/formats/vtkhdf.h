/* Fields, cells and the wall as VTKHDF 1.0, in the geometry's own frame, in SI. All are collective.
 */
#ifndef RL_FORMATS_VTKHDF_H
#define RL_FORMATS_VTKHDF_H

#include "analysis/body_shear.h"
#include "analysis/scene.h"
#include "analysis/wall_shear.h"

rl_status rl_write_fields(const rl_scene *scene, const char *path);

/* Whether ParaView cannot read that image, since it counts points in an int, or only with far more
 * memory than the fluid calls for. Not collective. */
bool rl_image_is_too_large(const rl_lattice *lattice);

/* VTK counts the corners of all the cubes of a piece in an int, too. */
enum { RL_MOST_VOXELS_IN_A_PIECE = 1 << 27 };

/* The same fields on the fluid alone. */
rl_status rl_write_voxels(const rl_scene *scene, int most_in_a_piece, const char *path);

rl_status rl_write_cells(const rl_scene *scene, const char *path);

rl_status rl_write_wall(const rl_scene *scene, const rl_wall *wall, const char *path);

rl_status rl_write_body(const rl_scene *scene, int body, const rl_body_shear *shear,
                        const char *path);

/* Its middle surface. */
rl_status rl_write_membrane(const rl_scene *scene, const char *path);

#endif
