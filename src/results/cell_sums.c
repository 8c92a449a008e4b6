#include "results/cell_sums.h"

#include "results/flow_sums.h"

static size_t openings_with_cells(const rl_simulation *s) {
    return s->throughflow ? s->plan.opening_count : 0;
}

static rl_status sample_passage(const rl_simulation *s, double *values) {
    const rl_scene scene = rl_simulation_scene(s);
    for (size_t o = 0; o < s->plan.opening_count; o++)
        values[o] = rl_opening_cell_volume(&scene, o);
    return RL_OK;
}

const rl_sum rl_cell_passage_sum = {.name = "cell_passage",
                                    .reduction = RL_SUM_RATE,
                                    .parts = {"volume"},
                                    .items = openings_with_cells,
                                    .sample = sample_passage};

double rl_cell_flow_rate(const rl_evidence *e, size_t opening) {
    return rl_summed(e, &rl_cell_passage_sum, opening, 0) / e->plan->units.time;
}

double rl_total_cell_flow_rate(const rl_evidence *e, bool of_inlets) {
    double flow = 0;
    for (size_t o = 0; o < e->plan->opening_count; o++)
        if (e->plan->conditions[o].is_inlet == of_inlets)
            flow += rl_cell_flow_rate(e, o);
    return flow;
}

double rl_tube_hematocrit(const rl_evidence *e) {
    const bool cells_come_and_go = e->s->throughflow || e->s->hematocrit_control.target > 0;
    if (cells_come_and_go)
        return rl_cell_tally_fraction(&e->scene, &e->blood->tally.cells, 0);
    return e->cells.volume / rl_scene_volume(&e->scene); /* without the tally's rounding */
}

double rl_discharge_hematocrit(const rl_evidence *e) {
    if (e->s->throughflow)
        return rl_total_cell_flow_rate(e, true) / rl_mean_flow_rate(e);
    if (e->plan->geometry->options.shape == RL_COUETTE || e->plan->forecast.flow_rate == 0 ||
        isnan(rl_course_mean_share(&e->plan->course)))
        return NAN;
    return rl_summed(e, &rl_flow_sum, 0, RL_MEAN_CELL_FLOW_RATE) / rl_mean_flow_rate(e);
}
