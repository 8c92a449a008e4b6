/* Another solver's flow at the nodes of a lattice. */
#ifndef RL_IMPORTED_SAMPLING_H
#define RL_IMPORTED_SAMPLING_H

#include "base/units.h"
#include "imported/volume_mesh.h"
#include "lattice/field.h"

/* Over the nodes of all ranks. */
typedef struct {
    double finer_share;     /* that lie in a cell which is thinner than the spacing */
    double divergence;      /* its mean size, over that of the velocity gradient */
    double wall_shear_rate; /* its mean over those beside the wall, in SI */
    double strays;          /* the number that lie in no cell, and are at rest */
} rl_sampling;

/* Sets the velocity and its gradient, row by row, in lattice units. Both are the mesh's own at each
 * node, however coarse the lattice is. Collective. */
rl_status rl_mesh_sample(const rl_volume_mesh *mesh, const rl_lattice *lattice,
                         const rl_units *units, const rl_field *velocity, const rl_field *gradient,
                         rl_sampling *sampling);

#endif
