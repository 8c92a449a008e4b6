/* Errors of correlated means, quantiles over ranks, and sums that a checkpoint lacks. */
#include "support.h"

#include "analysis/blocks.h"
#include "analysis/correlated_error.h"
#include "analysis/quantiles.h"
#include "base/order.h"
#include "simulation/simulation.h"

enum { BLOCKS = 16, SAMPLES = 32, SERIES = 300 };

/* Means of x' = r x + noise, with a correlation time that is the given share of the whole. Every
 * fourth block is twice as long. */
static void draw_series(rl_random *random, double time, double lengths[BLOCKS], double *values) {
    const double total = 1.25 * BLOCKS * SAMPLES, kept = exp(-1 / (time * total));
    double x = 0;
    for (int b = -4 * BLOCKS; b < BLOCKS; b++) { /* those before the first forget the start */
        const int samples = b % 4 == 0 ? 2 * SAMPLES : SAMPLES;
        double sum = 0;
        for (int n = 0; n < samples; n++)
            sum += x = kept * x + uniform(random, -1, 1);
        if (b >= 0) {
            lengths[b] = samples;
            values[(size_t)b * SERIES] = 1000 + sum / samples;
        }
    }
}

TEST(errors_match_the_scatter_of_correlated_series) {
    static const double times[] = {1e-4, 0.01, 0.03, 0.1, 0.3};
    static double values[BLOCKS][SERIES];
    rl_random random = rl_random_stream(5, 0);
    for (size_t t = 0; t < RL_COUNT(times); t++) {
        double lengths[BLOCKS], errors[SERIES], scatter = 0, stated = 0, if_independent = 0;
        for (int s = 0; s < SERIES; s++)
            draw_series(&random, times[t], lengths, &values[0][s]);
        OK(rl_correlated_errors(&values[0][0], SERIES, lengths, BLOCKS, errors));
        for (int s = 0; s < SERIES; s++) {
            double mean = 0;
            for (int b = 0; b < BLOCKS; b++)
                mean += (values[b][s] - 1000) * lengths[b] / (1.25 * BLOCKS * SAMPLES);
            scatter += mean * mean / SERIES;
            stated += errors[s] / SERIES;
            if_independent +=
                rl_blocks_judge(&values[0][s], SERIES, lengths, BLOCKS).error / SERIES;
        }
        MEASURED("log of the scatter over the stated error", log(sqrt(scatter) / stated), 0,
                 log(1.5));
        CHECK(times[t] < 0.1 || sqrt(scatter) > 1.8 * if_independent);
    }
}

TEST(a_constant_has_no_error_and_an_unknown_block_leaves_it_unknown) {
    const double values[4][2] = {{0.3, 1}, {0.3, 2}, {0.3, NAN}, {0.3, 1}},
                 lengths[] = {1, 2, 1, 1};
    double errors[2];
    OK(rl_correlated_errors(&values[0][0], 2, lengths, 4, errors));
    CHECK(errors[0] == 0 && isnan(errors[1]));
}

TEST(quantiles_are_those_of_a_sorted_list) {
    enum { COUNT = 137 };
    const rl_comm comm = rl_comm_wrap(MPI_COMM_SELF);
    rl_random random = rl_random_stream(9, 0);
    rl_weighted values[COUNT], sorted[COUNT];
    double quantiles[RL_QUANTILES + 1], total = 0;
    for (int n = 0; n < COUNT; n++) {
        const double size = n % 7 == 0 ? 0 : exp(uniform(&random, -300, 30));
        sorted[n] = values[n] =
            (rl_weighted){.value = n % 5 == 0 ? -size : size, .weight = uniform(&random, 0.1, 9)};
        total += values[n].weight;
    }
    qsort(sorted, COUNT, sizeof *sorted, rl_compare_numbers);
    rl_quantiles(&comm, values, COUNT, quantiles);
    double below = 0;
    for (int q = 0, n = 0; q <= RL_QUANTILES; q++) {
        while (n + 1 < COUNT && below + sorted[n].weight < total * q / RL_QUANTILES)
            below += sorted[n++].weight;
        CHECK(quantiles[q] == sorted[n].value);
    }
}

static size_t one(const rl_simulation *s) {
    (void)s;
    return 1;
}

static rl_status sample_step(const rl_simulation *s, double *values) {
    values[0] = (double)s->clock.step;
    return RL_OK;
}

static rl_status sample_both(const rl_simulation *s, double *values) {
    values[0] = -1;
    return sample_step(s, values + 1);
}

/* The time that a sum covers, and its last part's mean, in a run that resumes with it. */
static void resume_with(const rl_sum *sum, rl_case *c, double steps, double mean) {
    rl_simulation *s;
    c->declared_sums[0] = sum;
    OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("sums.h5").text, &s));
    OK(rl_simulation_step(s, 32));
    const rl_sum_slot *slot = rl_sums_find(&s->averages.sums, sum->name);
    const double *set = s->averages.sums.current + slot->offset;
    NEAR(set[0], steps, 0);
    NEAR(set[slot->parts] / set[0], mean, 1e-12);
    rl_simulation_destroy(s);
}

/* As a later release would: the sum is unchanged, has gained a first part, or is new. */
TEST(a_changed_sum_never_misreads_a_checkpoint) {
    const rl_sum stored = {.name = "clock", .parts = {"step"}, .items = one, .sample = sample_step},
                 wider = {.name = "clock",
                          .parts = {"new", "step"},
                          .items = one,
                          .sample = sample_both},
                 added = {.name = "other", .parts = {"step"}, .items = one, .sample = sample_step};
    rl_case *c = parse_case("geometry: {shape: tube, diameter: 8 um, length: 8 um}\n"
                            "lattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}\n"
                            "run: {steps: 96, average_from: 32 steps}");
    rl_simulation *s;
    c->declared_sums[0] = &stored;
    c->declared_sums[1] = NULL;
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &s));
    OK(rl_simulation_step(s, 64));
    OK(rl_simulation_checkpoint(s, scratch("sums.h5").text));
    rl_simulation_destroy(s);
    resume_with(&stored, c, 64, (48 + 64 + 80 + 96) / 4.0);
    resume_with(&wider, c, 32, (80 + 96) / 2.0);
    resume_with(&added, c, 32, (80 + 96) / 2.0);
    rl_case_destroy(c);
}

TESTS(T(errors_match_the_scatter_of_correlated_series),
      T(a_constant_has_no_error_and_an_unknown_block_leaves_it_unknown),
      T(quantiles_are_those_of_a_sorted_list), T(a_changed_sum_never_misreads_a_checkpoint))
