/* What all VTKHDF files share. */
#ifndef RL_FORMATS_VTK_FILE_H
#define RL_FORMATS_VTK_FILE_H

#include "analysis/scene.h"
#include "formats/h5.h"

/* Returns the group that holds the dataset. */
hid_t rl_vtk_begin(rl_h5 *h5, double time, const char *type);

/* Closes the file and gives it its name. Collective. */
rl_status rl_vtk_finish(rl_h5 *h5);

/* The fields of a file, one after another: start from null; null is the end. The first is `fluid`.
 */
const rl_observable *rl_vtk_next_field(const rl_scene *scene, const rl_observable *previous);

/* The type in which a field is stored. */
hid_t rl_vtk_field_type(const rl_scene *scene, const rl_observable *field);

/* Stores values in such a type, which is known by its size. */
void rl_vtk_convert(const double *values, size_t count, size_t size, void *stored);

#endif
