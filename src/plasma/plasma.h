/* The plasma: D3Q19 lattice Boltzmann, from rest and step by step. populations.h has its state. */
#ifndef RL_PLASMA_PLASMA_H
#define RL_PLASMA_PLASMA_H

#include "plasma/populations.h"

/* A plasma at rest. Collective. */
rl_status rl_plasma_create(const rl_lattice *lattice, const rl_plasma_options *options,
                           rl_plasma **plasma);
void rl_plasma_destroy(rl_plasma *plasma);

/* Collective among neighbouring ranks. */
void rl_plasma_step(rl_plasma *plasma, rl_keeping keep);

/* The tally of the last step that kept one, over all ranks. Collective. */
rl_plasma_tally rl_plasma_totals(const rl_plasma *plasma);

/* Has the walls take back, over the next `steps` steps, the mass that they have made. Collective.
 */
void rl_plasma_balance_mass(rl_plasma *plasma, int steps);

/* Mass that something else has made, for the walls to take back too. */
void rl_plasma_add_surplus(rl_plasma *plasma, double mass);

#endif
