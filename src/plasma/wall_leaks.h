/* Keeps the walls' refund from moving mass between bodies of fluid that are not joined. */
#ifndef RL_PLASMA_WALL_LEAKS_H
#define RL_PLASMA_WALL_LEAKS_H

#include "plasma/populations.h"

/* Corrects the links of each basin, so that it leaks as much for its wall as the whole does. The
 * plasma must have several. Collective. */
void rl_wall_leaks_level(const rl_plasma *plasma);

#endif
