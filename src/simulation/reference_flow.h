/* Plasma alone in the same periodic vessel, with which a relative viscosity compares. */
#ifndef RL_SIMULATION_REFERENCE_FLOW_H
#define RL_SIMULATION_REFERENCE_FLOW_H

#include "simulation/simulation.h"

/* Sets `plasma_resistance` where no formula gives it, unless the run is too short to have a
 * meaningful viscosity. It needs the lattice and the drive. Collective. */
rl_status rl_reference_flow_measure(rl_simulation *s);

#endif
