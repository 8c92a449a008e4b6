/* The flow to expect in an open vessel, and which way it passes each opening. */
#ifndef RL_PLAN_OPEN_FORECAST_H
#define RL_PLAN_OPEN_FORECAST_H

#include "plan/plan.h"

/* Sets the plan's forecast, and the conditions' roles and expected flows. */
rl_status rl_open_flow_forecast(const rl_document *document, rl_plan *plan);

#endif
