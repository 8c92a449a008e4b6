/* The public interface returns errors, and gives what the files would. */
#include "support.h"

static const char TUBE[] = "geometry: {shape: tube, diameter: 14 um, length: 20 um}\nlattice: "
                           "{spacing: 1 um}\nflow: {mean_velocity: 2 mm/s}\nrun: {steps: 640}";

TEST(misuse_is_an_error_and_no_exit) {
    rl_case *c = NULL;
    rl_simulation *s = NULL;
    rl_point *point = NULL;
    double value;
    REFUSED(rl_case_load(scratch("absent.yaml").text, &c), "absent.yaml");
    REFUSED(rl_simulation_create(NULL, MPI_COMM_WORLD, &s), "null");
    c = parse_case("%s", TUBE);
    REFUSED(rl_simulation_create(c, MPI_COMM_NULL, &s), "communicator");
    CHECK(rl_simulation_restore(c, MPI_COMM_SELF, scratch("absent.h5").text, &s) != RL_OK && !s);
    OK(rl_simulation_create(c, MPI_COMM_SELF, &s));
    REFUSED(rl_simulation_step(s, -1), "steps");
    REFUSED(rl_simulation_field(s, "velocity", &value, 1), "needs room");
    REFUSED(rl_simulation_field(s, "effective_shear", &value, 1), "no array");
    CHECK(rl_simulation_checkpoint(s, scratch("no/such/folder.h5").text) == RL_FAILED);
    OK(rl_simulation_step(s, 1));
    rl_simulation_destroy(s);
    OK(rl_case_set(c, "lattice.spacing", "1"));
    REFUSED(rl_simulation_create(c, MPI_COMM_WORLD, &s), "no unit");
    REFUSED(rl_point_create("tank_treading", "nobody", 1e-3, &point), "nobody");
    rl_case_destroy(c);
    rl_case_destroy(NULL);
    rl_simulation_destroy(NULL);
}

TEST(fields_and_cells_agree_with_the_summary) {
    rl_simulation *s = simulate("%s\ncells: {hematocrit: 20 %%, model: melchionna}", TUBE);
    run_to_end(s);
    const size_t nodes = rl_simulation_node_count(s), cells = rl_simulation_cell_count(s);
    RL_SCOPED double *values = NULL;
    OK(RL_NEW(values, 3 * nodes));
    OK(rl_simulation_field(s, "velocity", values, 3 * nodes));
    double flux = 0, ids = 0;
    for (size_t n = 0; n < nodes; n++)
        flux += values[3 * n] * 1e-12 / 20;
    NEAR(flux, 2e-3 * M_PI * 49e-12, 0.01 * flux);
    OK(rl_simulation_cells(s, "id", values, cells));
    for (size_t n = 0; n < cells; n++)
        ids += values[n];
    CHECK(cells == 5 && ids == 10 && figure(s, "cells.count") == 5);
    rl_simulation_destroy(s);
}

static int stop_at_once(void *calls, const rl_progress *progress) {
    ++*(int *)calls;
    return progress->step > 0;
}

TEST(an_observer_can_stop_a_run_and_it_resumes) {
    rl_case *c = parse_case("%s\noutput: {fields: false}", TUBE);
    int calls = 0;
    CHECK(rl_case_run(c, MPI_COMM_WORLD, scratch("run").text, 0, stop_at_once, &calls) ==
              RL_INTERRUPTED &&
          calls > 1);
    REFUSED(rl_case_run(c, MPI_COMM_WORLD, scratch("run").text, 0, NULL, NULL), "another run");
    OK(rl_case_run(c, MPI_COMM_WORLD, scratch("run").text, RL_RESUME, NULL, NULL));
    rl_case_destroy(c);
}

TESTS(T(misuse_is_an_error_and_no_exit), T(fields_and_cells_agree_with_the_summary),
      T(an_observer_can_stop_a_run_and_it_resumes))
