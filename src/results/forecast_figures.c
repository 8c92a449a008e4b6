/* What `check` expects of a case. A run measures the figures that share a key with these. */
#include "results/subjects.h"

static bool is_planned(const rl_evidence *e) {
    return e->stage == RL_PLANNED;
}

static double nodes(const rl_evidence *e) {
    return round(e->plan->nodes);
}

static double fluid_volume(const rl_evidence *e) {
    return nodes(e) * rl_unit_volume(&e->plan->units);
}

static double steps(const rl_evidence *e) {
    return round(e->expected.steps);
}

static double simulated_time(const rl_evidence *e) {
    return steps(e) * e->plan->units.time;
}

static double mach(const rl_evidence *e) {
    return rl_plan_mach(e->plan);
}

static double peak_velocity(const rl_evidence *e) {
    return e->plan->forecast.peak_speed;
}

static double reynolds(const rl_evidence *e) {
    return rl_plan_reynolds(e->plan);
}

static double cells(const rl_evidence *e) {
    return e->plan->settings.cells.given ? (double)e->plan->packing.count : NAN;
}

static double memory(const rl_evidence *e) {
    return rl_plan_memory(e->plan);
}

static double seconds(const rl_evidence *e) {
    return e->expected.seconds;
}

static const rl_figure FORECAST[] = {
    {"lattice.fluid_nodes", "Fluid nodes", "", RL_FORECAST, RL_LISTED, .number = nodes,
     .is_count = true},
    {"lattice.fluid_volume", "Volume of those nodes", "m3", RL_FORECAST, .number = fluid_volume},
    {"lattice.steps", "Steps", "", RL_FORECAST, RL_LISTED, .number = steps, .is_count = true},
    {"lattice.time", "Simulated time", "s", RL_FORECAST, RL_LISTED, .number = simulated_time},
    {"lattice.mach", "Mach number", "", RL_FORECAST, RL_LISTED, .number = mach,
     .needs_own_flow = true},
    {"flow.peak_velocity", "Peak velocity", "m/s", RL_FORECAST, RL_LISTED, .number = peak_velocity},
    {"flow.reynolds", "Reynolds number", "", RL_FORECAST, RL_LISTED, .number = reynolds,
     .needs_own_flow = true},
    {"cells.count", "Cells", "", RL_FORECAST, RL_LISTED, .number = cells, .is_count = true},
    {"performance.memory", "Memory, estimated", "B", RL_FORECAST, RL_LISTED, .number = memory},
    {"performance.estimated_seconds", "Wall time, estimated", "s", RL_FORECAST, RL_LISTED,
     RL_AS_A_WAIT, .number = seconds, .needs_own_flow = true},
    {0}};

const rl_subject rl_forecast_figures = {.figures = FORECAST, .applies = is_planned};

static bool is_predicted(const rl_evidence *e) {
    return e->expected.ranks > 0;
}

static double ranks(const rl_evidence *e) {
    return e->expected.ranks;
}

static double rank_nodes(const rl_evidence *e) {
    return e->expected.resources.nodes;
}

static double rank_memory(const rl_evidence *e) {
    return e->expected.resources.memory;
}

static double imbalance(const rl_evidence *e) {
    return e->expected.resources.imbalance;
}

static double halo_share(const rl_evidence *e) {
    return e->expected.resources.halo_share;
}

static const rl_figure PREDICTION[] = {{"prediction.ranks", "Predicted for ranks", "", RL_SETTING,
                                        RL_LISTED, .number = ranks, .is_count = true},
                                       {"prediction.nodes", "Most nodes on a rank", "", RL_FORECAST,
                                        RL_LISTED, .number = rank_nodes, .is_count = true},
                                       {"prediction.memory", "Most memory on a rank", "B",
                                        RL_FORECAST, RL_LISTED, .number = rank_memory},
                                       {"prediction.imbalance", "Imbalance of work", "",
                                        RL_FORECAST, RL_LISTED, RL_IN_PERCENT, .number = imbalance},
                                       {"prediction.halo_share", "Largest halo over its nodes", "",
                                        RL_FORECAST, RL_LISTED, RL_IN_PERCENT,
                                        .number = halo_share},
                                       {0}};

const rl_subject rl_prediction_figures = {.figures = PREDICTION, .applies = is_predicted};
