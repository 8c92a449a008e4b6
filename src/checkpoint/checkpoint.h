/* The whole state of a simulation in one file. Every function is collective. */
#ifndef RL_CHECKPOINT_CHECKPOINT_H
#define RL_CHECKPOINT_CHECKPOINT_H

#include "simulation/simulation.h"

enum { RL_CHECKPOINT_FORMAT = 2 };

/* Leaves the file under its temporary name, for the caller to commit. */
rl_status rl_checkpoint_write(rl_simulation *simulation, const char *path);

/* Returns RL_BAD_INPUT if the case does not fit the checkpoint, and RL_FAILED if the file is
 * damaged, in which case `damaged` is set. Even after a failure, the simulation must be destroyed.
 */
rl_status rl_checkpoint_read(const rl_case *c, MPI_Comm comm, const char *path,
                             rl_simulation **simulation, bool *damaged);

/* Of all that the next step depends on. */
rl_status rl_state_checksum(rl_simulation *simulation, uint64_t *checksum);

#endif
