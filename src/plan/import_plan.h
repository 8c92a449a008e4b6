/* The plan of a run on another solver's flow, in which the plasma takes no step. */
#ifndef RL_PLAN_IMPORT_PLAN_H
#define RL_PLAN_IMPORT_PLAN_H

#include "plan/plan.h"

/* Reads the field, and sets the geometry and its openings. */
rl_status rl_import_plan_read(const rl_document *document, rl_plan *plan);

/* Sets the forecast and the choices, once there is a grid. */
void rl_import_plan_choose(rl_plan *plan);

#endif
