/* Rigid bodies with prescribed motion, and an elastic one, on the fixed lattice, in lattice units.
 *
 * The plasma's step knows nothing of them, and runs inside them too. After it, each link from the
 * fluid into a body gets the rule of a moving wall, so nothing that happens inside comes out. */
#ifndef RL_BODIES_BODIES_H
#define RL_BODIES_BODIES_H

#include "bodies/immersed.h"
#include "plasma/plasma.h"

/* The set is borrowed. They must be destroyed in any case. Collective. */
rl_status rl_bodies_create(rl_plasma *plasma, const rl_body_set *set, rl_bodies **bodies);
void rl_bodies_destroy(rl_bodies *bodies);

/* Puts them where the plasma's step has them, as after loading. Collective. */
rl_status rl_bodies_restore(rl_bodies *bodies);

/* Completes the plasma's last step, and moves them if that is due. Collective among neighbours,
 * or among all ranks with a membrane. */
rl_status rl_bodies_step(rl_bodies *bodies);

/* Makes the mean loads of the last `steps` steps the latest. Collective. */
void rl_bodies_read(rl_bodies *bodies, int steps);

/* Has the plasma's tally count the bodies' own flux along x, not that of the plasma inside them. */
void rl_bodies_correct_flux(const rl_bodies *bodies);

#endif
