/* The coupling of the membrane and the fluid.
 *
 * Its links first reflect as if it kept its speed. It then takes a step under their impulse,
 * knowing how that falls as it yields, and the populations are corrected to the speed that it took.
 * So the two exchange the same momentum within one step, which is stable at any ratio of densities.
 */
#ifndef RL_BODIES_WETTING_H
#define RL_BODIES_WETTING_H

#include "bodies/immersed.h"

/* Completes the plasma's last step, and adds to each patch's load and leak. Collective. */
void rl_bodies_couple_membrane(rl_bodies *bodies);

#endif
