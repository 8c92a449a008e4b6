/* The flow to expect in a periodic vessel, by lubrication theory. */
#ifndef RL_PLAN_PERIODIC_FORECAST_H
#define RL_PLAN_PERIODIC_FORECAST_H

#include "plan/plan.h"

rl_forecast rl_periodic_forecast(const rl_plan *plan);

/* Notes a drive between plates that changes faster than the fluid can follow. */
void rl_note_lag_of_plates(rl_plan *plan);

#endif
