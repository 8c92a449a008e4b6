/* How fast a flow is still changing, from the last rows of its record. */
#ifndef RL_ANALYSIS_STEADINESS_H
#define RL_ANALYSIS_STEADINESS_H

#include "analysis/record.h"

/* The greatest relative change that rl_record_close_window would find in a window of so many
 * seconds, at the rates between the last four rows. One interval alone might hold a turning point.
 * Infinite if there are too few rows, or a vessel's openings have not been logged with them. */
double rl_recent_change(const rl_record *record, const rl_scene *scene, double window);

#endif
