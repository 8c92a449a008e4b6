/* A quick estimate of creeping flow through an open vessel, to choose the time step by.
 *
 * In developed flow u = -phi grad(p) / mu, where the laplacian of phi is -1 and phi is zero on the
 * wall. Taking that to hold everywhere leaves two Poisson problems, which a coarse lattice solves
 * in a moment. SI units. */
#ifndef RL_PLASMA_FLOW_FORECAST_H
#define RL_PLASMA_FLOW_FORECAST_H

#include "plasma/openings.h"

typedef struct rl_flow_forecast rl_flow_forecast;

typedef struct {
    double peak_speed;
    double radius_at_peak; /* of the tube that is like the vessel there */
    double largest_radius;
    double length; /* of the longest way through */
} rl_flow_forecast_result;

/* `spacing` is the finest that is worth using. Returns RL_BAD_INPUT, and sets `cut_off` to an
 * opening, if no fluid joins that to one with a pressure. It must be destroyed in any case. */
rl_status rl_flow_forecast_create(const rl_geometry *geometry, const rl_condition *conditions,
                                  double spacing, rl_flow_forecast **forecast, size_t *cut_off);
void rl_flow_forecast_destroy(rl_flow_forecast *forecast);

/* `values` stand for the conditions' signals, and become the flow rates into the vessel. */
rl_status rl_flow_forecast_solve(rl_flow_forecast *forecast, double viscosity, double *values,
                                 rl_flow_forecast_result *result);

#endif
