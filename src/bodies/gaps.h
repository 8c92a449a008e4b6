/* Finding the narrow gaps between a body and the wall, or another body. */
#ifndef RL_BODIES_GAPS_H
#define RL_BODIES_GAPS_H

#include "bodies/immersed.h"

/* Lists the sites of every patch. */
rl_status rl_gaps_survey(const rl_bodies *bodies, const rl_geometry *geometry);

/* The narrowest whose slab cuts the site's cube, as the bodies are placed. */
rl_slab rl_gap_at(const rl_bodies *bodies, const rl_film_site *site);

/* The share of the node's face in direction q that lies under a plane. The plane is `depth` above
 * the middle of that face. */
double rl_face_share_under(rl_vec3 normal, int q, double depth);

#endif
