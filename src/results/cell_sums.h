/* The hematocrits, which several subjects need. */
#ifndef RL_RESULTS_CELL_SUMS_H
#define RL_RESULTS_CELL_SUMS_H

#include "results/evidence.h"

/* For each opening, the net volume of cells that enters in a step. */
extern const rl_sum rl_cell_passage_sum;

/* Into the vessel, in SI. */
double rl_cell_flow_rate(const rl_evidence *e, size_t opening);

/* Through all the inlets, or all the outlets. */
double rl_total_cell_flow_rate(const rl_evidence *e, bool of_inlets);

double rl_tube_hematocrit(const rl_evidence *e);

/* Of the inlets, if there are any. */
double rl_discharge_hematocrit(const rl_evidence *e);

#endif
