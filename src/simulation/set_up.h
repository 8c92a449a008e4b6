/* From a case to a simulation that is ready for its first step. */
#ifndef RL_SIMULATION_SET_UP_H
#define RL_SIMULATION_SET_UP_H

#include "simulation/simulation.h"

/* Makes the plan alone. Even after a failure, the simulation
 * must be destroyed. `origin` is null for a new run. Collective. */
rl_status rl_simulation_draft(const rl_case *c, MPI_Comm comm, const rl_origin *origin,
                              rl_simulation **simulation);

/* The same, and checks that it fits in memory. */
rl_status rl_simulation_plan(const rl_case *c, MPI_Comm comm, const rl_origin *origin,
                             rl_simulation **simulation);

/* Allocates the planned parts, at rest and with no cells. Collective. */
rl_status rl_simulation_build(rl_simulation *simulation);

/* Packs or places the cells of a new run. Collective. */
rl_status rl_simulation_populate(rl_simulation *simulation);

#endif
