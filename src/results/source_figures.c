/* Another solver's field, and how much of it the lattice sees. */
#include "results/subjects.h"

/* Shares: of the velocity gradient, of the wall's shear rate, and of the wall's area. */
static const double NOTED_DIVERGENCE = 0.05, NOTED_SEEN = 0.8, NOTED_SLIDING = 0.1;

static bool is_imported(const rl_evidence *e) {
    return rl_flow_is_imported(&e->plan->settings);
}

static double cells(const rl_evidence *e) {
    return (double)e->plan->source.cells;
}

static rl_path velocity_at(const rl_evidence *e) {
    return rl_path_format("%s", e->plan->source.at_cells ? "cells" : "points");
}

static double wall_shear_rate(const rl_evidence *e) {
    return e->plan->source.wall_shear_rate;
}

static double sliding_share(const rl_evidence *e) {
    return e->plan->source.sliding_share;
}

static double divergence(const rl_evidence *e) {
    return rl_is_sound(e) ? e->s->sampling.divergence : NAN;
}

static double finer_share(const rl_evidence *e) {
    return rl_is_sound(e) ? e->s->sampling.finer_share : NAN;
}

static double seen_share(const rl_evidence *e) {
    return rl_is_sound(e) ? e->s->sampling.wall_shear_rate / wall_shear_rate(e) : NAN;
}

static void remark(const rl_evidence *e, rl_notes *notes) {
    if (divergence(e) > NOTED_DIVERGENCE)
        rl_note(
            notes,
            "the field's divergence is %.0f %% of its gradient (source.divergence): it is noisy, "
            "or its mesh is too coarse for its flow, and so the shear rate is as uncertain",
            100 * divergence(e));
    if (seen_share(e) < NOTED_SEEN)
        rl_note(notes,
                "the nodes beside the wall see only %.0f %% of the field's shear rate on it "
                "(source.wall_shear_seen), so the index is too low: use a finer lattice.spacing",
                100 * seen_share(e));
    if (sliding_share(e) > NOTED_SLIDING)
        rl_note(notes,
                "on %.0f %% of the wall the fluid is not at rest, as at a moving wall, a plane of "
                "symmetry or under a wall function. The shear there is only what the mesh resolves",
                100 * sliding_share(e));
    if (rl_is_sound(e) && e->s->sampling.strays > 0)
        rl_note(notes, "%.0f nodes lie in none of the field's cells, and are at rest",
                e->s->sampling.strays);
}

static const rl_figure SOURCE[] = {
    {"source.cells", "Cells", "", RL_SETTING, RL_LISTED, .number = cells, .is_count = true},
    {"source.velocity_at", "Velocity given at", "", RL_SETTING, RL_LISTED, .text = velocity_at},
    {"source.wall_shear_rate", "Shear rate on the wall, mean", "1/s", RL_SETTING, RL_LISTED,
     .number = wall_shear_rate},
    {"source.sliding_share", "Wall on which the fluid moves", "", RL_SETTING, RL_LISTED,
     RL_IN_PERCENT, .number = sliding_share},
    {"source.divergence", "Divergence, over the gradient", "", RL_FINAL, RL_LISTED, RL_IN_PERCENT,
     .number = divergence},
    {"source.finer_share", "Nodes in cells finer than the lattice", "", RL_FINAL, RL_LISTED,
     RL_IN_PERCENT, .number = finer_share},
    {"source.wall_shear_seen", "Shear rate beside the wall, over that on it", "", RL_FINAL,
     RL_LISTED, RL_IN_PERCENT, .number = seen_share},
    {0}};

const rl_subject rl_source_figures = {.figures = SOURCE, .applies = is_imported, .remark = remark};
