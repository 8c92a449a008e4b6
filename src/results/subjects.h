/* The table of figures, subject by subject. */
#ifndef RL_RESULTS_SUBJECTS_H
#define RL_RESULTS_SUBJECTS_H

#include "results/figure.h"

extern const rl_subject rl_case_figures, rl_forecast_figures, rl_prediction_figures, rl_run_figures,
    rl_flow_figures, rl_wall_figures, rl_open_flow_figures, rl_opening_figures, rl_cell_figures,
    rl_blood_figures, rl_kind_figures, rl_diffusion_figures, rl_cell_opening_figures,
    rl_shape_figures, rl_threshold_figures, rl_hemolysis_figures, rl_law_figures, rl_outlet_figures,
    rl_carrier_figures, rl_tracer_figures, rl_pump_figures, rl_body_figures, rl_membrane_figures,
    rl_source_figures, rl_comparison_figures, rl_split_figures;

/* In the order of the summary. Null ends it. */
extern const rl_subject *const rl_subjects[];

/* Each sum that a figure needs, once, and then null. */
rl_status rl_subjects_list_sums(const rl_sum *sums[RL_MOST_SUMS + 1]);

#endif
