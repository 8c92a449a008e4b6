/* Sizing up a vessel of triangles before any flow is computed. Both complete geometry->survey. */
#ifndef RL_GEOMETRY_SURVEY_H
#define RL_GEOMETRY_SURVEY_H

#include "geometry/geometry.h"

/* By its sections along x. Refuses ends that do not match. */
rl_status rl_survey_periodic(rl_geometry *geometry, double spacing, rl_notes *notes);

/* By its openings, and by the distances between facing walls where those are a few nodes or less.
 */
void rl_survey_open(rl_geometry *geometry, double spacing);

#endif
