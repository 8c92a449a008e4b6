/* Setting openings up: their links, and each link's share of the profile. */
#ifndef RL_PLASMA_OPENING_LINKS_H
#define RL_PLASMA_OPENING_LINKS_H

#include "plasma/opening_set.h"

/* Even after a failure, the openings must be destroyed. Collective. */
rl_status rl_openings_create(rl_plasma *plasma, const rl_geometry *geometry,
                             const rl_openings_options *options, rl_openings **openings);
void rl_openings_destroy(rl_openings *openings);

#endif
