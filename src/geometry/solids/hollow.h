/* A wall that was drawn with its thickness, and the lumen within it. */
#ifndef RL_GEOMETRY_SOLIDS_HOLLOW_H
#define RL_GEOMETRY_SOLIDS_HOLLOW_H

#include "geometry/diagnosis.h"
#include "geometry/solids/shells.h"

/* Each of these fills `lumen` with the closed surface that is to replace the whole, or leaves it
 * empty. A lumen is taken if the hints point into it. With no hints, one that plainly is a pipe's
 * is taken if `offer` is set, and else only counted. The caller frees `lumen`. */

/* For a wall of two shells, one within the other. */
rl_status rl_lumen_of_shells(const rl_shells *shells, rl_hints hints, bool offer, rl_surface *lumen,
                             rl_diagnosis *diagnosis);

/* For a wall of one shell, with a bore through it. The mesh must be wound outwards. */
rl_status rl_lumen_of_bore(const rl_mesh *mesh, const rl_bvh *tree, rl_hints hints, bool offer,
                           rl_surface *lumen, rl_diagnosis *diagnosis);

#endif
