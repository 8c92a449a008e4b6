/* The forces on each cell for its next move: of contacts, of the lift and of the plasma. */
#ifndef RL_SUSPENSION_KICKS_H
#define RL_SUSPENSION_KICKS_H

#include "suspension/cell_set.h"

/* Of this rank's cells, whose sums over the plasma are complete. Fails if one is in a wall, or
 * torn. */
rl_status rl_kick_cells(rl_suspension *suspension);

#endif
