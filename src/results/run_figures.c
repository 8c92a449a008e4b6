/* How far a run got, and what it cost since it last resumed. */
#include "results/subjects.h"

static bool has_run(const rl_evidence *e) {
    return e->stage != RL_PLANNED;
}

static double nodes(const rl_evidence *e) {
    return (double)e->s->lattice->partition.fluid_nodes;
}

static double fluid_volume(const rl_evidence *e) {
    return nodes(e) * rl_unit_volume(&e->plan->units);
}

static double steps(const rl_evidence *e) {
    return (double)e->s->clock.step;
}

static double simulated_time(const rl_evidence *e) {
    return steps(e) * e->plan->units.time;
}

static rl_path checksum(const rl_evidence *e) {
    return rl_is_sound(e) ? rl_path_format("%016llx", (unsigned long long)e->checksum)
                          : (rl_path){""};
}

static double mlups(const rl_evidence *e) {
    const rl_simulation *s = e->s;
    double stepping = 0;
    for (int phase = 0; phase < RL_PHASES; phase++)
        if (phase != RL_SET_UP && phase != RL_OUTPUT)
            stepping += s->seconds[phase];
    stepping = rl_comm_max(&s->comm, stepping - s->frozen_seconds);
    return stepping > 0 ? 1e-6 * (double)s->steps_timed * nodes(e) / stepping : 0;
}

static double seconds(const rl_evidence *e) {
    return e->s->seconds[e->part];
}

static double total_seconds(const rl_evidence *e) {
    double total = 0;
    for (int phase = 0; phase < RL_PHASES; phase++)
        total += e->s->seconds[phase];
    return total;
}

static double packing_seconds(const rl_evidence *e) {
    return e->s->packing_seconds > 0 ? e->s->packing_seconds : NAN;
}

static double peak_memory(const rl_evidence *e) {
    return rl_comm_max(&e->s->comm, rl_memory_peak());
}

static const rl_figure FIGURES[] = {
    {"lattice.fluid_nodes", "Fluid nodes", "", RL_SETTING, RL_LISTED, .number = nodes,
     .is_count = true},
    {"lattice.fluid_volume", "Volume of those nodes", "m3", RL_SETTING, .number = fluid_volume},
    {"lattice.steps", "Steps", "", RL_TOTAL, RL_LISTED, .number = steps, .is_count = true},
    {"lattice.time", "Simulated time", "s", RL_TOTAL, RL_LISTED, .number = simulated_time},
    {"lattice.checksum", "Checksum of the state", "", RL_FINAL, .text = checksum},
    {"performance.mlups", "Million node updates a second", "", RL_TOTAL, RL_LISTED, .number = mlups,
     .needs_own_flow = true},
    {"performance.seconds.set_up", "Wall time of the set-up", "s", RL_TOTAL, .part = RL_SET_UP,
     .number = seconds},
    {"performance.seconds.plasma", "Wall time of the plasma", "s", RL_TOTAL, .part = RL_PLASMA,
     .number = seconds},
    {"performance.seconds.cells", "Wall time of the cells", "s", RL_TOTAL, .part = RL_CELLS,
     .number = seconds},
    {"performance.seconds.damage", "Wall time of the damage", "s", RL_TOTAL, .part = RL_DAMAGE,
     .number = seconds},
    {"performance.seconds.tracers", "Wall time of the tracers", "s", RL_TOTAL, .part = RL_TRACERS,
     .number = seconds},
    {"performance.seconds.analysis", "Wall time of the analysis", "s", RL_TOTAL,
     .part = RL_ANALYSIS, .number = seconds},
    {"performance.seconds.output", "Wall time of the output", "s", RL_TOTAL, .part = RL_OUTPUT,
     .number = seconds},
    {"performance.seconds.total", "Wall time", "s", RL_TOTAL, RL_LISTED, RL_AS_A_WAIT,
     .number = total_seconds},
    {"performance.packing_seconds", "Wall time of packing, within the set-up", "s", RL_TOTAL,
     .number = packing_seconds},
    {"performance.peak_memory", "Memory of the largest rank", "B", RL_GREATEST, RL_LISTED,
     .number = peak_memory},
    {0}};

const rl_subject rl_run_figures = {.figures = FIGURES, .applies = has_run};
