/* A velocity field from a VTKHDF file: an image, or an unstructured grid in any number of parts. */
#ifndef RL_IMPORTED_HDF_FIELD_H
#define RL_IMPORTED_HDF_FIELD_H

#include "imported/field_arrays.h"

/* The mesh must be freed in any case. */
rl_status rl_hdf_field_read(const char *path, const rl_velocity_wanted *wanted,
                            rl_volume_mesh *mesh);

#endif
