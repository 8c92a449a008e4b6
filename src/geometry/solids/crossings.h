/* A quick look for the places where a surface meets itself. */
#ifndef RL_GEOMETRY_SOLIDS_CROSSINGS_H
#define RL_GEOMETRY_SOLIDS_CROSSINGS_H

#include "geometry/diagnosis.h"
#include "geometry/solids/shells.h"

/* Whether an edge of b passes through a, with both its ends clear of a's plane. */
bool rl_triangle_is_pierced(const rl_triangle *a, const rl_triangle *b, double clearance);

/* Marks the shells that touch another, and counts the triangles that are folded or that cross their
 * own shell. */
rl_status rl_crossings_find(rl_shells *shells, rl_diagnosis *diagnosis);

/* Whether a shell runs into itself by more than a fold does, as a tube at a tight bend. */
rl_status rl_shell_overlaps_itself(const rl_shells *shells, int shell, bool *overlaps);

#endif
