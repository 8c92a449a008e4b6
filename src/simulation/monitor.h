/* Keeping an eye on a run: whether it diverges, whether it has settled, and its history. Every
 * function that returns a status is collective. */
#ifndef RL_SIMULATION_MONITOR_H
#define RL_SIMULATION_MONITOR_H

#include "simulation/simulation.h"

/* Takes the readings of the last step. Returns RL_DIVERGED if they are beyond belief. */
rl_status rl_monitor_read(rl_simulation *simulation);

/* Records the latest readings for the last `steps` steps, and judges steadiness when that is due.
 */
rl_status rl_monitor_record(rl_simulation *simulation, int64_t steps);

/* After RL_DIVERGED from any part, makes the message say when, where, why and what to do. */
rl_status rl_monitor_explain(rl_simulation *simulation);

/* The steps that the damage field takes at once on a frozen flow. */
int64_t rl_frozen_stride(const rl_simulation *simulation);

/* The step at which the case ends, as far as is known now. */
int64_t rl_simulation_last_step(const rl_simulation *simulation);

#endif
