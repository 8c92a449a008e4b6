/* When a flow is turbulent, and whether the wall model suits a case. */
#ifndef RL_PLAN_TURBULENCE_H
#define RL_PLAN_TURBULENCE_H

#include "plan/plan.h"

/* By its forecast Reynolds number. */
bool rl_plan_is_turbulent(const rl_plan *plan);

/* The mean speed that a pressure gradient drives through a smooth duct, by Blasius's law. In SI. */
double rl_turbulent_speed(const rl_fluid_settings *fluid, double hydraulic_diameter,
                          double pressure_gradient);

bool rl_wall_model_suits(const rl_plan *plan);

/* Refuses the model where it cannot work, and notes where it is lacking or not needed. */
rl_status rl_wall_model_check(const rl_document *document, rl_plan *plan, bool walls_are_resolved);

#endif
