/* Looking for collars behind a surface's tips, flat faces and holes, and behind the user's points.
 */
#ifndef RL_GEOMETRY_END_SEARCH_H
#define RL_GEOMETRY_END_SEARCH_H

#include "geometry/end_rating.h"

/* Adds to the caps of a repaired surface, and rates them. Those that it replaces are retired, as
 * are the holes that prove to be open ends. */
rl_status rl_ends_search(const rl_mesh *mesh, rl_hints hints, rl_caps *caps);

#endif
