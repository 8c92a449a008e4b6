/* Rigid bodies with prescribed motion, and an elastic one, on the fixed lattice, in lattice units.
 *
 * The plasma's step knows nothing of them, and runs inside them too. After it, each link from the
 * fluid into a body gets the rule of a moving wall, so nothing that happens inside comes out. */
#ifndef RL_BODIES_BODIES_H
#define RL_BODIES_BODIES_H

#include "bodies/immersed.h"
#include "plasma/plasma.h"

/* The set is borrowed. They must be destroyed in any case. Collective. */
rl_status rl_bodies_create(rl_plasma *plasma, const rl_geometry *geometry, const rl_body_set *set,
                           rl_bodies **bodies);
void rl_bodies_destroy(rl_bodies *bodies);

/* Puts them where the plasma's step has them, as after loading. Collective. */
rl_status rl_bodies_restore(rl_bodies *bodies);

/* Completes the plasma's last step, and moves them if that is due. Collective among neighbours,
 * or among all ranks with a membrane. */
rl_status rl_bodies_step(rl_bodies *bodies);

/* Adds what else acts on a body, times the steps for which it does. Threads may call it at once. */
void rl_bodies_add_load(rl_bodies *bodies, int body, const rl_body_load *load);

/* Makes the mean loads of the last `steps` steps the latest. Collective. */
void rl_bodies_read(rl_bodies *bodies, int steps);

/* What to add to this rank's tally of the coming step, for its flux to be that of the bodies and
 * films, and not that of the plasma in them. */
double rl_bodies_flux_correction(const rl_bodies *bodies);

#endif
