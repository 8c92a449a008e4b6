/* What the program makes good, or cannot vouch for, is in its figures and notes. */
#include "support.h"

#include "simulation/reference_flow.h"

#include <string.h>

static bool has_note(rl_simulation *s, const char *words) {
    RL_SCOPED char *summary = NULL;
    OK(rl_simulation_summary(s, &summary));
    return strstr(summary, words) != NULL;
}

static double mass_of(const rl_simulation *s) {
    double mass = 0;
    for (size_t r = 0; r < s->lattice->runs.count; r++) {
        rl_run_moments moments;
        rl_plasma_moments(s->plasma, &s->lattice->runs.items[r], &moments);
        for (int i = 0; i < s->lattice->runs.items[r].count; i++)
            mass += moments.density[i];
    }
    return mass;
}

/* In a step in which nothing is made good, the vessel's own mass shows what its walls make. */
static void check_mass_correction(const char *speed, bool is_noted) {
    rl_simulation *s =
        simulate("geometry: {shape: stenosis, diameter: 3 mm, throat_diameter: 1.5 mm, "
                 "length: 9 mm}\nlattice: {spacing: 0.3 mm, precision: double}\n"
                 "flow: {mean_velocity: %s}\nrun: {steps: 2400, average_from: 2000 steps}",
                 speed);
    run_to_end(s);
    const double stated = figure(s, "flow.mass_correction"), flow = figure(s, "flow.flow_rate") *
                                                                    s->plan.units.time /
                                                                    rl_unit_volume(&s->plan.units);
    CHECK(has_note(s, "(flow.mass_correction)") == is_noted);
    CHECK((stated > 0.01) == is_noted);
    s->plasma->state.refund = 0;
    const double before = mass_of(s);
    rl_plasma_step(s->plasma, RL_KEEP_TALLY);
    MEASURED("mass that the walls make, over that stated",
             fabs(mass_of(s) - before) / (flow * stated), 1, 0.01);
    rl_simulation_destroy(s);
}

TEST(the_mass_correction_is_what_the_walls_make) {
    check_mass_correction("2 mm/s", false);
    check_mass_correction("60 mm/s", true);
}

TEST(a_cell_that_is_stopped_at_the_wall_is_in_the_summary_and_the_checkpoint) {
    rl_case *c = parse_case(
        "geometry: {shape: channel, gap: 12 um, length: 12 um, width: 12 um}\n"
        "lattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}\n"
        "cells: {external_force: [0 N, 0.5 nN, 0 N], place: [{position: [6 um, 3 um, 0 um]}]}");
    rl_simulation *s, *resumed;
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &s));
    OK(rl_simulation_step(s, 645));
    OK(rl_simulation_checkpoint(s, scratch("stopped.h5").text));
    OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("stopped.h5").text, &resumed));
    CHECK(figure(s, "cells.stopped_at_wall") > 0);
    NEAR(figure(resumed, "cells.stopped_at_wall"), figure(s, "cells.stopped_at_wall"), 0);
    rl_simulation_destroy(s);
    rl_simulation_destroy(resumed);
    rl_case_destroy(c);
}

/* A wrong start and a decay time far shorter than the true one stand for a flow that is unlike its
 * forecast. */
TEST(a_reference_flow_that_has_not_settled_is_noted) {
    rl_simulation *s =
        simulate("geometry: {shape: stenosis, diameter: 20 um, throat_diameter: 16 um, "
                 "length: 32 um}\nlattice: {spacing: 1.6 um}\n"
                 "flow: {mean_velocity: 2 mm/s}\ncells: {hematocrit: 10 %%}\nrun: {steps: 5000}");
    CHECK(s->plasma_resistance > 0 && !has_note(s, "did not settle"));
    s->plasma_resistance = NAN;
    s->plan.schedule.settling = RL_CONTROL_INTERVAL;
    s->drive.force *= 10;
    OK(rl_reference_flow_measure(s));
    CHECK(has_note(s, "did not settle"));
    rl_simulation_destroy(s);
}

TESTS(T(the_mass_correction_is_what_the_walls_make),
      T(a_cell_that_is_stopped_at_the_wall_is_in_the_summary_and_the_checkpoint),
      T(a_reference_flow_that_has_not_settled_is_noted))
