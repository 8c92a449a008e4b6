/* A vessel's openings, from where the flow crosses its boundary. */
#ifndef RL_IMPORTED_PATCHES_H
#define RL_IMPORTED_PATCHES_H

#include "base/notes.h"
#include "imported/boundary.h"

typedef RL_LIST(double) rl_opening_flows; /* into the vessel */

/* Marks the triangles of each opening, and describes it. The inlets come first, and among them the
 * larger flows. The caller frees both lists, also after a failure. */
rl_status rl_patches_find(const rl_boundary *boundary, rl_surface *surface, rl_notes *notes,
                          rl_caps *caps, rl_opening_flows *flows);

#endif
