/* From a surface as it came to one that is closed and wound outwards, with its caps found. */
#ifndef RL_GEOMETRY_REPAIR_H
#define RL_GEOMETRY_REPAIR_H

#include "geometry/diagnosis.h"

/* `hints`, in the surface's units, tell a lumen from the wall around it. There may be none. */
rl_status rl_surface_repair(rl_surface *surface, rl_hints hints, rl_diagnosis *diagnosis);

/* The same for a surface that has no case yet: of a hollow wall it takes the lumen unasked. */
rl_status rl_surface_repair_unguided(rl_surface *surface, rl_diagnosis *diagnosis);

/* The same for a body, which keeps any hollow that it has. */
rl_status rl_surface_repair_body(rl_surface *surface, rl_diagnosis *diagnosis);

#endif
