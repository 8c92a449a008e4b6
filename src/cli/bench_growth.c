/* Blood at 45 % in a vessel with 10,000 cells, and in one ten times as long. */
#include "cli/bench.h"

#include "api/run_files.h"
#include "api/snapshots.h"
#include "base/order.h"
#include "formats/text_file.h"

#include <ftw.h>

enum { ROUNDS = 3, STEPS = 16 };
enum { SET_UP, PACKING, STEP, OUTPUT, MEMORY, MEASURES };

static const char *const NAMES[MEASURES] = {"set_up", "packing", "step", "output", "memory"};

static const char VESSEL[] = "geometry: {shape: tube, diameter: 180 um, length: 1 um}\n"
                             "lattice: {spacing: 1.25 um}\n"
                             "flow: {mean_velocity: 10 mm/s}\n"
                             "cells: {hematocrit: 45 %}\n"
                             "output: {pictures: false}\n";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

/* Ranks on several machines share no temporary folder, and are not timed. */
static rl_status time_output(rl_simulation *s, double *seconds) {
    const char *temporary = getenv("TMPDIR");
    rl_path folder = rl_path_format("%s/rouleau-bench-XXXXXX", temporary ? temporary : "/tmp");
    *seconds = 0;
    if (rl_comm_ranks_on_machine(&s->comm) < s->comm.size)
        return RL_OK;
    RL_TRY(
        rl_agree(&s->comm, s->comm.rank > 0 || mkdtemp(folder.text)
                               ? RL_OK
                               : RL_ERROR(RL_FAILED, "cannot make %s: set TMPDIR", folder.text)));
    MPI_Bcast(folder.text, sizeof folder.text, MPI_CHAR, 0, s->comm.mpi);
    const double start = rl_now();
    const rl_status status = rl_results_write_snapshot(s, folder.text);
    *seconds = rl_now() - start;
    if (s->comm.rank == 0)
        nftw(folder.text, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    return status;
}

static rl_status measure(rl_simulation *s, double before, double *values) {
    values[PACKING] = s->packing_seconds;
    values[SET_UP] = s->seconds[RL_SET_UP] - s->packing_seconds;
    RL_TRY(rl_simulation_step(s, STEPS));
    const double start = rl_now();
    RL_TRY(rl_simulation_step(s, STEPS));
    values[STEP] = (rl_now() - start) / STEPS;
    RL_TRY(time_output(s, &values[OUTPUT]));
    values[MEMORY] = rl_memory_peak() - before;
    return RL_OK;
}

static rl_status try_length(const char *length, double *values, int64_t *cells) {
    rl_case *c = NULL;
    rl_simulation *s = NULL;
    const double before = rl_bench_memory_now();
    rl_status status = rl_case_parse(VESSEL, &c);
    if (status == RL_OK)
        status = rl_case_set(c, "geometry.length", length);
    if (status == RL_OK)
        status = rl_simulation_create(c, MPI_COMM_WORLD, &s);
    if (status == RL_OK) {
        *cells = s->plan.packing.count;
        status = measure(s, before, values);
    }
    rl_simulation_destroy(s);
    rl_case_destroy(c);
    return status;
}

rl_status rl_bench_growth(const rl_comm *world, bool prints, json_t *results) {
    static const char *const lengths[] = {"82.5 um", "825 um"};
    const double needed = 4e9;
    if (rl_comm_max(world, needed > rl_memory_limit()) > 0) {
        if (prints)
            printf("The test of growth needs %.0f GB of memory, and was left out\n", needed / 1e9);
        return RL_OK;
    }
    double values[2][MEASURES][ROUNDS];
    int64_t cells = 0;
    for (int n = 0; n < 2 * ROUNDS; n++) {
        double once[MEASURES];
        RL_TRY(try_length(lengths[n % 2], once, &cells));
        for (int m = 0; m < MEASURES; m++)
            values[n % 2][m][n / 2] = rl_comm_max(world, once[m]);
    }
    if (prints)
        printf("A vessel with %lld cells, and against one a tenth as long; medians of %d rounds\n",
               (long long)cells, ROUNDS);
    for (int m = 0; results && m < MEASURES; m++) {
        const double large = rl_median(values[1][m], ROUNDS),
                     ratio = large / rl_median(values[0][m], ROUNDS);
        if (!(large > 0))
            continue;
        rl_json_put_real(results, rl_path_format("growth.%s.large", NAMES[m]).text, large);
        rl_json_put_real(results, rl_path_format("growth.%s.ratio", NAMES[m]).text, ratio);
        if (prints)
            printf("  %-30s %6.3g %-2s %5.1f times\n", NAMES[m], m == MEMORY ? large / 1e9 : large,
                   m == MEMORY ? "GB" : "s", ratio);
    }
    return RL_OK;
}
