/* What all VTKHDF files share. */
#ifndef RL_FORMATS_VTK_FILE_H
#define RL_FORMATS_VTK_FILE_H

#include "formats/h5.h"

/* Returns the group that holds the dataset. */
hid_t rl_vtk_begin(rl_h5 *h5, double time, const char *type);

/* Closes the file and gives it its name. Collective. */
rl_status rl_vtk_finish(rl_h5 *h5);

#endif
