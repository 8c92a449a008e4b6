/* This machine's memory limit, and each kernel's share of it. The trials take turns, and each
 * figure is a median over the rounds, because speeds drift on a shared machine. */
#include "cli/bench.h"

#include "base/order.h"
#include "formats/text_file.h"
#include "plasma/memory_limit.h"
#include "simulation/simulation.h"

#include <omp.h>

enum { ROUNDS = 9, WARM_UP_STEPS = 256 };
static const double ROUND_SECONDS = 0.3;

static const char PIPE[] = "geometry: {shape: tube, diameter: 100 um, length: 256 um}\n"
                           "lattice: {spacing: 1 um}\n"
                           "flow: {mean_velocity: 10 mm/s}\n"
                           "run: {steps: 1000000, average_from: 0 s}\n";

static const char CUBE[] = "geometry: {shape: box, length: 128 um}\n"
                           "lattice: {spacing: 1 um, precision: double}\n"
                           "flow: {mean_velocity: 10 mm/s}\n"
                           "cells: {hematocrit: 30 %, model: melchionna}\n"
                           "run: {steps: 1000000}\n";

enum {
    LIMIT_SINGLE,
    PLASMA_SINGLE,
    PLASMA_HALF,
    BLOOD,
    DAMAGED_BLOOD,
    LIMIT_DOUBLE,
    PLASMA_DOUBLE,
    BOX,
    USERS_CASE,
    AT_REST,
    TRIALS,
    NONE = -1
};

static const struct {
    const char *key, *label;
    rl_precision precision;
    int against;
    const char *settings[2][2];
} PLAN[TRIALS] = {
    [LIMIT_SINGLE] = {"limit_single", "memory limit, single (152 B)", RL_SINGLE, NONE, {{0}}},
    [PLASMA_SINGLE] = {"plasma_single", "plasma, single", RL_SINGLE, LIMIT_SINGLE, {{0}}},
    [PLASMA_HALF] =
        {"plasma_half", "plasma, half", RL_HALF, PLASMA_SINGLE, {{"lattice.precision", "half"}}},
    [BLOOD] = {"blood_single",
               "blood at 45 %, single",
               RL_SINGLE,
               PLASMA_SINGLE,
               {{"cells.hematocrit", "45 %"}}},
    [DAMAGED_BLOOD] = {"blood_damage_single",
                       "blood with damage, single",
                       RL_SINGLE,
                       BLOOD,
                       {{"cells.hematocrit", "45 %"}, {"damage", "on"}}},
    [LIMIT_DOUBLE] = {"limit_double", "memory limit, double (304 B)", RL_DOUBLE, NONE, {{0}}},
    [PLASMA_DOUBLE] = {"plasma_double",
                       "plasma, double",
                       RL_DOUBLE,
                       LIMIT_DOUBLE,
                       {{"lattice.precision", "double"}}},
    [BOX] = {"box_double", "30 % in a box, double", RL_DOUBLE, PLASMA_DOUBLE, {{0}}},
    [USERS_CASE] = {"case", "the case", RL_SINGLE, PLASMA_SINGLE, {{0}}},
    [AT_REST] = {"case_at_rest", "the case, its bodies at rest", RL_SINGLE, USERS_CASE, {{0}}},
};

typedef struct {
    rl_comm world;
    int trials;
    rl_simulation *simulations[TRIALS];
    rl_field streams[TRIALS];
    double mlups[TRIALS][ROUNDS];
    double bytes_a_node[TRIALS];
} bench;

static double nodes_of(const bench *b, int trial) {
    return (double)b->simulations[trial]->lattice->partition.fluid_nodes;
}

/* The memory is that of a process with this simulation alone. */
static rl_status make_simulation(const rl_arguments *arguments, double at_start, int trial,
                                 bench *b) {
    rl_case *c = NULL;
    rl_status status = trial >= USERS_CASE ? rl_agree(&b->world, rl_case_load(arguments->file, &c))
                                           : rl_case_parse(trial == BOX ? CUBE : PIPE, &c);
    for (int i = 0; i < 2 && status == RL_OK && PLAN[trial].settings[i][0]; i++)
        status = rl_case_set(c, PLAN[trial].settings[i][0], PLAN[trial].settings[i][1]);
    if (status == RL_OK && trial != BOX && (!arguments->file || trial >= USERS_CASE))
        status = rl_cli_apply_settings(arguments, c);
    const double before = rl_bench_memory_now();
    if (status == RL_OK)
        status = rl_simulation_create(c, MPI_COMM_WORLD, &b->simulations[trial]);
    rl_case_destroy(c);
    RL_TRY(status);
    rl_body_set *bodies = &b->simulations[trial]->plan.bodies;
    for (int n = 0; trial == AT_REST && n < bodies->count; n++)
        bodies->each[n].motion.rate = 0; /* with the same time step and collision */
    RL_TRY(rl_simulation_step(b->simulations[trial], trial >= USERS_CASE ? 64 : WARM_UP_STEPS));
    b->bytes_a_node[trial] = (rl_memory_peak() - before + at_start) / nodes_of(b, trial);
    rl_comm_sum(&b->world, &b->bytes_a_node[trial], 1);
    return RL_OK;
}

static rl_status set_up(const rl_arguments *arguments, bench *b) {
    const double at_start = rl_bench_memory_now();
    for (int t = b->trials; t-- > 0;)
        if (PLAN[t].against != NONE)
            RL_TRY(make_simulation(arguments, at_start, t, b));
    const rl_plan *plan = arguments->file ? &b->simulations[USERS_CASE]->plan : NULL;
    if (plan && plan->bodies_move && !plan->bodies.membrane)
        RL_TRY(make_simulation(arguments, at_start, b->trials++, b));
    const size_t own = rl_simulation_node_count(b->simulations[PLASMA_SINGLE]);
    for (int t = 0; t < b->trials; t++)
        if (PLAN[t].against == NONE)
            RL_TRY(rl_agree(&b->world, rl_streams_create(own, PLAN[t].precision, &b->streams[t])));
    return RL_OK;
}

/* Whole turns of the cells, the controller and the damage. */
static int64_t steps_of(const bench *b, int trial) {
    const double updates = 2e8;
    const rl_simulation *s = b->simulations[trial];
    const int64_t turn = s->damage ? s->damage->options.interval : RL_CONTROL_INTERVAL;
    return turn * (int64_t)ceil(updates / (nodes_of(b, trial) * (double)turn));
}

/* No one distance suits every machine. */
static double best_rate(const bench *b, const rl_field *streams) {
    static const size_t bytes_ahead[] = {0, 256, 768, 1536};
    double best = 0;
    for (size_t n = 0; n < RL_COUNT(bytes_ahead); n++) {
        double rate = rl_streams_rate(streams, rl_isa_best(), bytes_ahead[n], ROUND_SECONDS / 2);
        rl_comm_sum(&b->world, &rate, 1);
        best = rl_max(rate, best);
    }
    return best;
}

static rl_status time_trial(bench *b, int trial, double *mlups) {
    MPI_Barrier(b->world.mpi);
    if (!b->simulations[trial]) {
        *mlups = 1e-6 * best_rate(b, &b->streams[trial]);
        return RL_OK;
    }
    const double start = rl_now();
    RL_TRY(rl_simulation_step(b->simulations[trial], steps_of(b, trial)));
    *mlups = 1e-6 * nodes_of(b, trial) * (double)steps_of(b, trial) /
             rl_comm_max(&b->world, rl_now() - start);
    return RL_OK;
}

static json_t *report_speeds(const bench *b, bool as_json) {
    json_t *results = json_pack("{sIsisiss}", "fluid_nodes", (json_int_t)nodes_of(b, PLASMA_SINGLE),
                                "ranks", b->world.size, "threads", omp_get_max_threads(),
                                "instruction_set", rl_isa_names[rl_isa_best()]);
    if (!as_json)
        printf("A pipe of %.0f fluid nodes, %d rank(s) of %d thread(s), %s; medians of %d rounds\n",
               nodes_of(b, PLASMA_SINGLE), b->world.size, omp_get_max_threads(),
               rl_isa_names[rl_isa_best()], ROUNDS);
    for (int t = 0; t < b->trials; t++) {
        const int against = PLAN[t].against;
        const double speed = rl_median(b->mlups[t], ROUNDS),
                     share = against == NONE ? NAN : speed / rl_median(b->mlups[against], ROUNDS);
        json_t *entry = json_pack("{sf}", "mlups", speed);
        rl_json_put_real(entry, "share", share);
        rl_json_put(entry, "of", against == NONE ? NULL : json_string(PLAN[against].key));
        rl_json_put_real(entry, "bytes_a_node", against == NONE ? NAN : b->bytes_a_node[t]);
        rl_json_put(results, PLAN[t].key, entry);
        if (!as_json && against == NONE)
            printf("  %-30s %6.0f MLUPS\n", PLAN[t].label, speed);
        else if (!as_json)
            printf("  %-30s %6.0f MLUPS  %4.0f B a node  %3.0f %% of %s\n", PLAN[t].label, speed,
                   b->bytes_a_node[t], 100 * share, PLAN[against].label);
    }
    fflush(stdout);
    return results;
}

rl_status rl_command_bench(const rl_arguments *arguments) {
    bench b = {.world = rl_comm_wrap(MPI_COMM_WORLD),
               .trials = arguments->file ? AT_REST : USERS_CASE};
    rl_status status = set_up(arguments, &b);
    for (int n = 0; n < ROUNDS * b.trials && status == RL_OK; n++)
        status = time_trial(&b, n % b.trials, &b.mlups[n % b.trials][n / b.trials]);
    json_t *results =
        status == RL_OK && arguments->speaks ? report_speeds(&b, arguments->json) : NULL;
    for (int t = 0; t < TRIALS; t++) {
        rl_simulation_destroy(b.simulations[t]);
        rl_field_free(&b.streams[t]);
    }
    if (status == RL_OK && !arguments->file && arguments->setting_count == 0)
        status = rl_bench_growth(&b.world, arguments->speaks && !arguments->json, results);
    if (status == RL_OK && results && arguments->json)
        return rl_cli_print_json(results);
    json_decref(results);
    return status;
}
