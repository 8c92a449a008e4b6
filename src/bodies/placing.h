/* Finding which nodes the bodies cover. */
#ifndef RL_BODIES_PLACING_H
#define RL_BODIES_PLACING_H

#include "bodies/immersed.h"

/* Brings `clearance` and the links up to `placed`. If they have `moved` since the last call, the
 * nodes that they uncover are filled, and the change of mass is added to the patches' leaks.
 * Collective among neighbours. */
rl_status rl_bodies_place(rl_bodies *bodies, bool moved);

#endif
