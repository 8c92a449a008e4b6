/* The damage of a simulation: its field, its cells and its tracers, kept in step. All is
 * collective. */
#ifndef RL_SIMULATION_DAMAGE_STEP_H
#define RL_SIMULATION_DAMAGE_STEP_H

#include "simulation/simulation.h"

/* Brings them up to the present step, for which the plasma has kept its velocity. */
rl_status rl_damage_step(rl_simulation *simulation);

/* Shows the field the velocity that the plasma has just kept. It comes first. Collective. */
void rl_damage_sample_flow(rl_simulation *s);

/* Brings the damage, which moves in longer steps, up to the present; a steady field is solved now.
 * Collective. */
rl_status rl_simulation_catch_up(rl_simulation *simulation);

#endif
