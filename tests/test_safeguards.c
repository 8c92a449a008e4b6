/* What must not happen in silence: a cell that is stopped, a misread buffer, a note that is cut. */
#include "support.h"

#include "plasma/plasma.h"

#include <string.h>

static rl_simulation *pulled_to_the_wall(double newtons) {
    return simulate("geometry: {shape: channel, gap: 12 um, length: 12 um, width: 12 um}\n"
                    "lattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}\n"
                    "cells: {external_force: [0 N, %g N, 0 N], place: [{position: [6 um, 3 um, 0 "
                    "um]}]}",
                    newtons);
}

/* Without the simulation's monitor, which reads the counts. */
static void take_steps(rl_suspension *cells, int steps) {
    for (int step = 0; step < steps; step++) {
        const bool is_due = rl_suspension_is_due(cells, cells->plasma->state.steps + 1);
        rl_plasma_step(cells->plasma, is_due ? RL_KEEP_VELOCITY : RL_KEEP_NOTHING);
        if (is_due) {
            rl_suspension_drift(cells);
            OK(rl_suspension_couple(cells));
        }
    }
}

TEST(a_cell_that_sinks_into_the_wall_is_counted_and_reading_changes_nothing) {
    enum { READINGS = 40, STEPS = 16 };
    rl_simulation *left_alone = pulled_to_the_wall(5e-10), *read = pulled_to_the_wall(5e-10);
    int64_t stopped = 0;
    double deepest = 0;
    for (int reading = 0; reading < READINGS; reading++) {
        rl_suspension *cells = read->suspension;
        take_steps(cells, STEPS);
        take_steps(left_alone->suspension, STEPS);
        stopped += cells->stopped;
        deepest = rl_max(cells->deepest_overlap, deepest);
        cells->stopped = 0;
        cells->deepest_overlap = 0;
    }
    const rl_suspension *whole = left_alone->suspension;
    CHECK(stopped > 0 && stopped == whole->stopped);
    CHECK((double)stopped < READINGS * STEPS / whole->options.coupling.interval);
    CHECK(deepest == whole->deepest_overlap);
    MEASURED("overlap at which a cell stops, in least semi-axes", deepest / 1.6, 0.55, 0.1);
    CHECK(checksum(read) == checksum(left_alone));
    rl_simulation_destroy(read);
    rl_simulation_destroy(left_alone);
}

TEST(a_cell_that_the_wall_holds_off_is_not_counted) {
    rl_simulation *s = pulled_to_the_wall(6e-11);
    rl_suspension *cells = s->suspension;
    take_steps(cells, 3000);
    CHECK(cells->deepest_overlap > 0 && cells->stopped == 0);
    rl_simulation_destroy(s);
}

TEST(the_plasmas_shared_memory_is_never_read_in_another_role) {
    static const char blood[] = "geometry: {shape: tube, diameter: 12 um, length: 16 um}\nlattice: "
                                "{spacing: 2 um}\nflow: {mean_velocity: 1 mm/s}\ncells: "
                                "{hematocrit: 20 %}\ndamage: on\nrun: {steps: 301}";
    static const char *const readers[] = {"plasma's step", "cells' coupling", "damage field"};
    for (size_t r = 0; r < RL_COUNT(readers); r++) {
        rl_simulation *s = simulate("%s", blood);
        run_to_end(s);
        OK(rl_plasma_buffer_status(s->plasma));
        if (r == 0) {
            rl_damage_advance(s->damage, 1, 0);
            rl_plasma_step(s->plasma, RL_KEEP_VELOCITY);
        } else if (r == 2) {
            rl_damage_sense(s->damage, 1);
        }
        CHECK(rl_suspension_couple(s->suspension) == RL_FAILED);
        CHECK(strstr(rl_error_message(), readers[r]));
        rl_simulation_destroy(s);
    }
}

TEST(a_long_note_and_a_full_list_say_so) {
    char text[2 * RL_NOTE_SIZE + 1] = "";
    for (size_t n = 0; n < RL_NOTE_SIZE; n++)
        memcpy(text + 2 * n, "µ", sizeof "µ");
    rl_notes notes = {0};
    rl_note(&notes, "%s", text);
    rl_note(&notes, "a%s", text);
    for (int n = 0; n < 2; n++) {
        json_t *valid = json_string(notes.text[n]);
        CHECK(valid && strstr(notes.text[n], "µ [...]"));
        json_decref(valid);
    }
    for (int n = 0; n < 2 * RL_MOST_NOTES; n++)
        rl_note(&notes, "%d", n);
    CHECK(notes.count == RL_MOST_NOTES && strstr(notes.text[RL_MOST_NOTES - 1], "more notes"));
}

TESTS(T(a_cell_that_sinks_into_the_wall_is_counted_and_reading_changes_nothing),
      T(a_cell_that_the_wall_holds_off_is_not_counted),
      T(the_plasmas_shared_memory_is_never_read_in_another_role),
      T(a_long_note_and_a_full_list_say_so))
