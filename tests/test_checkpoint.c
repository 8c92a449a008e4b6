/* Seeded round trips through a checkpoint, on however many ranks this runs. */
#include "support.h"

static const char *const CASES[] = {
    "geometry: {shape: stenosis, diameter: 20 um, throat_diameter: 14 um, length: 36 um}\nflow: "
    "{mean_velocity: 6 mm/s}\ncells: {hematocrit: 35 %}\ndamage: on",
    "geometry: {shape: couette, gap: 15.5 um, length: 20 um, width: 12 um}\nflow: {shear_rate: "
    "900/s}\ncells: {hematocrit: 30 %, move_every: 3}",
    "geometry: {shape: tube, diameter: 11 um, length: 9 um}\nflow: {pressure_gradient: 1e8 "
    "Pa/m}\ndamage: on"};

static rl_case *case_of(size_t trial) {
    return parse_case(
        "%s\nlattice: {spacing: 1 um, precision: %s}\nrun: {steps: 700, average_from: 100 steps}",
        CASES[trial % RL_COUNT(CASES)], trial % 2 ? "double" : "single");
}

TEST(a_restored_run_goes_on_to_the_same_bits_and_averages) {
    rl_random random = rl_random_stream(9, 0);
    for (size_t trial = 0; trial < 2 * RL_COUNT(CASES); trial++) {
        rl_case *c = case_of(trial);
        rl_simulation *unbroken, *resumed;
        OK(rl_simulation_create(c, MPI_COMM_WORLD, &unbroken));
        OK(rl_simulation_step(unbroken, (int64_t)uniform(&random, 0, 600)));
        OK(rl_simulation_checkpoint(unbroken, scratch("state.h5").text));
        OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("state.h5").text, &resumed));
        CHECK(checksum(resumed) == checksum(unbroken));
        const uint64_t before = checksum(unbroken);
        run_to_end(unbroken);
        run_to_end(resumed);
        CHECK(checksum(unbroken) != before);
        CHECK(checksum(resumed) == checksum(unbroken));
        CHECK(figure(resumed, "flow.relative_viscosity") ==
                  figure(unbroken, "flow.relative_viscosity") ||
              trial % RL_COUNT(CASES) == 0);
        CHECK(figure(resumed, "flow.pressure_gradient") ==
              figure(unbroken, "flow.pressure_gradient"));
        if (unbroken->suspension)
            NEAR(figure(resumed, "cells.cell_free_layer"),
                 figure(unbroken, "cells.cell_free_layer"), 1e-18);
        CHECK(resumed->record.history.count == unbroken->record.history.count);
        rl_simulation_destroy(unbroken);
        rl_simulation_destroy(resumed);
        rl_case_destroy(c);
    }
}

TEST(a_case_that_does_not_fit_is_named) {
    static const char *const changes[][3] = {{"lattice.spacing", "0.9 um", "lattice.spacing"},
                                             {"cells.seed", "2", "cells.seed"},
                                             {"damage", "off", "damage"},
                                             {"flow.flow_rate", "1 nL/s", "flow.mean_velocity"},
                                             {"lattice.precision", "double", "written with single"},
                                             {"cells.tank_treading", "3", "cells.tank_treading"}};
    rl_case *c = case_of(0);
    rl_simulation *s;
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &s));
    OK(rl_simulation_checkpoint(s, scratch("fit.h5").text));
    rl_simulation_destroy(s);
    OK(rl_case_set(c, "run.duration", "1 s"));
    OK(rl_case_set(c, "geometry.diameter", "0.02 mm"));
    OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("fit.h5").text, &s));
    rl_simulation_destroy(s);
    for (size_t n = 0; n < RL_COUNT(changes); n++) {
        rl_case_destroy(c);
        c = case_of(0);
        OK(rl_case_set(c, changes[n][0], changes[n][1]));
        REFUSED(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("fit.h5").text, &s),
                changes[n][2]);
    }
    rl_case_destroy(c);
}

/* A byte of padding may change unnoticed, but then the state must be whole. */
TEST(no_damaged_byte_passes_for_state) {
    rl_case *c = case_of(1);
    rl_simulation *s, *restored;
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &s));
    OK(rl_simulation_step(s, 200));
    OK(rl_simulation_checkpoint(s, scratch("whole.h5").text));
    RL_SCOPED char *bytes = NULL;
    size_t size;
    OK(rl_file_read(scratch("whole.h5").text, 1U << 30, &bytes, &size));
    rl_random random = rl_random_stream(10, 0);
    int caught = 0;
    for (int trial = 0; trial < 40; trial++) {
        const size_t at = (size_t)uniform(&random, 0, trial % 2 ? (double)size : 12000);
        bytes[at] ^= 0x10;
        OK(rl_agree(&s->comm, s->comm.rank == 0 ? rl_file_write(scratch("hurt.h5").text, bytes,
                                                                trial == 1 ? at : size)
                                                : RL_OK));
        bytes[at] ^= 0x10;
        const rl_status status =
            rl_simulation_restore(c, MPI_COMM_WORLD, scratch("hurt.h5").text, &restored);
        caught += status != RL_OK;
        CHECK(status == RL_FAILED || (status == RL_OK && checksum(restored) == checksum(s)));
        rl_simulation_destroy(restored);
    }
    CHECK(caught >= 25);
    rl_simulation_destroy(s);
    rl_case_destroy(c);
}

TESTS(T(a_restored_run_goes_on_to_the_same_bits_and_averages), T(a_case_that_does_not_fit_is_named),
      T(no_damaged_byte_passes_for_state))
