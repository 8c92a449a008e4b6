/* This machine's memory limit, and each kernel's share of it. The trials take turns, and each
 * figure is a median over the rounds, because speeds drift on a shared machine. */
#include "cli/cli.h"

#include "io/text_file.h"
#include "plasma/memory_limit.h"

#include <omp.h>

enum { ROUNDS = 9, WARM_UP_STEPS = 256 };
static const double ROUND_SECONDS = 0.3;

static const char PIPE[] = "geometry: {shape: tube, diameter: 100 um, length: 256 um}\n"
                           "lattice: {spacing: 1 um}\n"
                           "flow: {mean_velocity: 10 mm/s}\n"
                           "run: {steps: 1000000, average_from: 0 s}\n";

enum {
    LIMIT_SINGLE,
    PLASMA_SINGLE,
    BLOOD,
    DAMAGED_BLOOD,
    LIMIT_DOUBLE,
    PLASMA_DOUBLE,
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
};

typedef struct {
    rl_comm world;
    double nodes;
    rl_simulation *simulations[TRIALS];
    rl_field streams[TRIALS];
    double mlups[TRIALS][ROUNDS];
} bench;

static rl_status make_simulation(const rl_arguments *arguments, int trial,
                                 rl_simulation **simulation) {
    rl_case *c;
    rl_status status = rl_case_parse(PIPE, &c);
    for (int i = 0; i < 2 && status == RL_OK && PLAN[trial].settings[i][0]; i++)
        status = rl_case_set(c, PLAN[trial].settings[i][0], PLAN[trial].settings[i][1]);
    if (status == RL_OK)
        status = rl_cli_apply_settings(arguments, c);
    if (status == RL_OK)
        status = rl_simulation_create(c, MPI_COMM_WORLD, simulation);
    rl_case_destroy(c);
    return status == RL_OK ? rl_simulation_step(*simulation, WARM_UP_STEPS) : status;
}

static rl_status set_up(const rl_arguments *arguments, bench *b) {
    for (int t = 0; t < TRIALS; t++)
        if (PLAN[t].against != NONE)
            RL_TRY(make_simulation(arguments, t, &b->simulations[t]));
    const size_t own = rl_simulation_node_count(b->simulations[PLASMA_SINGLE]);
    b->nodes = (double)rl_comm_total(&b->world, (int64_t)own);
    for (int t = 0; t < TRIALS; t++)
        if (PLAN[t].against == NONE)
            RL_TRY(rl_agree(&b->world, rl_streams_create(own, PLAN[t].precision, &b->streams[t])));
    return RL_OK;
}

static rl_status time_trial(bench *b, int trial, double *mlups) {
    enum { STEPS = 128 }; /* holds whole turns of the cells, the averages and the controller */
    MPI_Barrier(b->world.mpi);
    if (!b->simulations[trial]) {
        *mlups = 1e-6 * rl_streams_rate(&b->streams[trial], rl_isa_best(), ROUND_SECONDS);
        rl_comm_sum(&b->world, mlups, 1);
        return RL_OK;
    }
    const double start = rl_now();
    RL_TRY(rl_simulation_step(b->simulations[trial], STEPS));
    *mlups = 1e-6 * b->nodes * STEPS / rl_comm_max(&b->world, rl_now() - start);
    return RL_OK;
}

static double median(const double *values) {
    for (int i = 0;; i++) {
        int below = 0, above = 0;
        for (int j = 0; j < ROUNDS; j++) {
            below += values[j] < values[i];
            above += values[j] > values[i];
        }
        if (below <= ROUNDS / 2 && above <= ROUNDS / 2)
            return values[i];
    }
}

static rl_status print_results(const bench *b, bool as_json) {
    json_t *results =
        json_pack("{sIsisiss}", "fluid_nodes", (json_int_t)b->nodes, "ranks", b->world.size,
                  "threads", omp_get_max_threads(), "instruction_set", rl_isa_names[rl_isa_best()]);
    if (!as_json)
        printf("A pipe of %.0f fluid nodes, %d rank(s) of %d thread(s), %s; medians of %d rounds\n",
               b->nodes, b->world.size, omp_get_max_threads(), rl_isa_names[rl_isa_best()], ROUNDS);
    for (int t = 0; t < TRIALS; t++) {
        const int against = PLAN[t].against;
        const double speed = median(b->mlups[t]),
                     share = against == NONE ? NAN : speed / median(b->mlups[against]);
        json_t *entry = json_pack("{sf}", "mlups", speed);
        rl_json_put_real(entry, "share", share);
        rl_json_put(entry, "of", against == NONE ? NULL : json_string(PLAN[against].key));
        rl_json_put(results, PLAN[t].key, entry);
        if (!as_json && against == NONE)
            printf("  %-30s %6.0f MLUPS\n", PLAN[t].label, speed);
        else if (!as_json)
            printf("  %-30s %6.0f MLUPS  %3.0f %% of %s\n", PLAN[t].label, speed, 100 * share,
                   PLAN[against].label);
    }
    if (as_json)
        return rl_cli_print_json(results);
    json_decref(results);
    return RL_OK;
}

rl_status rl_command_bench(const rl_arguments *arguments) {
    bench b = {.world = rl_comm_wrap(MPI_COMM_WORLD)};
    rl_status status = set_up(arguments, &b);
    for (int n = 0; n < ROUNDS * TRIALS && status == RL_OK; n++)
        status = time_trial(&b, n % TRIALS, &b.mlups[n % TRIALS][n / TRIALS]);
    if (status == RL_OK && arguments->speaks)
        status = print_results(&b, arguments->json);
    for (int t = 0; t < TRIALS; t++) {
        rl_simulation_destroy(b.simulations[t]);
        rl_field_free(&b.streams[t]);
    }
    return status;
}
