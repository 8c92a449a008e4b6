/* The membrane of a case: its mesh, its surface at rest, and its room between the walls. */
#ifndef RL_PLAN_MEMBRANE_PLAN_H
#define RL_PLAN_MEMBRANE_PLAN_H

#include "plan/plan.h"

/* Sets the plan's `membrane`, with its material still in SI, and the outline of its solid. `path`
 * is the body's key. */
rl_status rl_membrane_plan_make(const rl_document *document, const char *path,
                                const rl_body_settings *settings, rl_plan *plan,
                                rl_solid_options *solid);

/* Once the time step is known. */
rl_status rl_membrane_plan_scale(const rl_document *document, rl_plan *plan);

#endif
