/* Building one rank's part of the lattice from a vessel. runs.h says how it is stored. */
#ifndef RL_LATTICE_LATTICE_H
#define RL_LATTICE_LATTICE_H

#include "lattice/partition.h"
#include "lattice/runs.h"

/* Collective. */
rl_status rl_lattice_create(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                            const rl_workload *workload, rl_lattice **lattice);
void rl_lattice_destroy(rl_lattice *lattice);

#endif
