/* From solids that overlap or touch, to the one skin of what they enclose. */
#ifndef RL_GEOMETRY_SOLIDS_UNION_H
#define RL_GEOMETRY_SOLIDS_UNION_H

#include "geometry/diagnosis.h"
#include "geometry/solids/shells.h"

/* For shells that rl_crossings_find has looked at. Fills `skin`, wound outwards, or leaves it empty
 * if the surface can stay as it is. The caller frees it. */
rl_status rl_shells_unite(rl_shells *shells, rl_hints hints, rl_surface *skin,
                          rl_diagnosis *diagnosis);

#endif
