#include "results/subjects.h"

const rl_subject *const rl_subjects[] = {
    &rl_case_figures,       &rl_forecast_figures,     &rl_prediction_figures,
    &rl_flow_figures,       &rl_pump_figures,         &rl_open_flow_figures,
    &rl_wall_figures,       &rl_opening_figures,      &rl_source_figures,
    &rl_cell_figures,       &rl_blood_figures,        &rl_kind_figures,
    &rl_diffusion_figures,  &rl_cell_opening_figures, &rl_shape_figures,
    &rl_threshold_figures,  &rl_hemolysis_figures,    &rl_law_figures,
    &rl_outlet_figures,     &rl_carrier_figures,      &rl_tracer_figures,
    &rl_body_figures,       &rl_membrane_figures,     &rl_run_figures,
    &rl_comparison_figures, &rl_split_figures,        NULL};

static rl_status add(const rl_sum *sum, const rl_sum **sums) {
    size_t n = 0;
    while (sums[n] && sums[n] != sum)
        n++;
    if (sum && n == RL_MOST_SUMS)
        return RL_ERROR(RL_FAILED, "the figures need more than RL_MOST_SUMS sums");
    sums[n] = sum;
    return RL_OK;
}

rl_status rl_subjects_list_sums(const rl_sum *sums[RL_MOST_SUMS + 1]) {
    for (size_t n = 0; n <= RL_MOST_SUMS; n++)
        sums[n] = NULL;
    for (const rl_subject *const *subject = rl_subjects; *subject; subject++)
        for (const rl_figure *figure = (*subject)->figures; figure->key; figure++) {
            RL_TRY(add(figure->sum, sums));
            RL_TRY(add(figure->also, sums));
        }
    return RL_OK;
}
