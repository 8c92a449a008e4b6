/* The rule of a moving wall on the links from the fluid into the bodies. The membrane's
 * are listed here, and reflected in wetting.h. */
#ifndef RL_BODIES_LINKS_H
#define RL_BODIES_LINKS_H

#include "bodies/immersed.h"

/* Lists those of one node, from `clearance`. */
rl_status rl_bodies_link_node(const rl_bodies *bodies, const rl_run *run, int offset,
                              rl_body_patch *patch);

/* Applies it after a step of the plasma, and sets each patch's loads and leak. */
void rl_bodies_reflect(const rl_bodies *bodies);

#endif
