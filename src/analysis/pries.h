/* Measured blood, for comparison only: the solver never evaluates these. */
#ifndef RL_ANALYSIS_PRIES_H
#define RL_ANALYSIS_PRIES_H

/* Pries, Neuhaus and Gaehtgens (1992). The diameter is in metres. */
double rl_pries_relative_viscosity(double diameter, double discharge_hematocrit);

/* Tube over discharge hematocrit (Pries and Secomb 2005). */
double rl_pries_hematocrit_ratio(double diameter, double discharge_hematocrit);

/* The share of the cells that enters the daughter a of a bifurcation, given its share of the flow
 * (the same authors). */
double rl_pries_cell_share(double flow_share, double parent, double a, double b,
                           double discharge_hematocrit);

/* Human blood in bulk, in Pa s, by the usual Carreau-Yasuda fit. */
double rl_whole_blood_viscosity(double shear_rate);

#endif
