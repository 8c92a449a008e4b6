/* Which parts of a repaired surface are the vessel's ends, and which only look so. */
#ifndef RL_GEOMETRY_ENDS_H
#define RL_GEOMETRY_ENDS_H

#include "geometry/components.h"
#include "geometry/repair.h"

/* Revises the diagnosis' caps, and the holes among their defects. No triangle moves. The caller
 * frees `pieces`, also after a failure; those with an opening are marked as kept. */
rl_status rl_ends_find(rl_surface *surface, const rl_patch_names *patches, rl_hints hints,
                       rl_diagnosis *diagnosis, rl_components *pieces);

#endif
