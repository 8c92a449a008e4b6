/* The closures of the calibrated cell, and the statistics of a run, against exact answers. */
#include "support.h"

#include "analysis/blocks.h"
#include "analysis/rouleaux.h"
#include "cells/adhesion.h"

static const double ENERGY = 0.8, RANGE = 1.3;

static bool pair_of(const rl_pose poses[2], rl_ellipsoid bodies[2], rl_contact *contact) {
    for (int n = 0; n < 2; n++)
        bodies[n] = rl_ellipsoid_of(&poses[n]);
    return rl_contact_pair(&bodies[0], &bodies[1], rl_sub(poses[0].position, poses[1].position),
                           RANGE, contact);
}

static double energy_after(const rl_pose poses[2], int freedom, double step) {
    rl_pose moved[2] = {poses[0], poses[1]};
    rl_vec3 change = {{0}};
    change.at[freedom % 3] = step;
    if (freedom < 3)
        moved[0].position = rl_add(moved[0].position, change);
    else
        rl_pose_turn(&moved[0], change);
    rl_ellipsoid bodies[2];
    rl_contact contact;
    pair_of(moved, bodies, &contact);
    return rl_adhesion_energy(ENERGY, RANGE, &bodies[0], &bodies[1],
                              rl_sub(moved[0].position, moved[1].position), &contact);
}

TEST(the_attraction_is_the_gradient_of_its_energy_and_the_sieve_misses_no_pair) {
    rl_random random = rl_random_stream(11, 0);
    double worst = 0;
    for (int touching = 0; touching < 500;) {
        rl_pose poses[2];
        for (int n = 0; n < 2; n++)
            poses[n] = (rl_pose){n, rl_scale(5, random_vector(&random)), random_rotation(&random),
                                 rl_add_scaled(rl_vec(2, 3.5, 3.5), 0.9, random_vector(&random))};
        rl_ellipsoid bodies[2];
        rl_contact contact;
        if (!pair_of(poses, bodies, &contact))
            continue;
        touching++;
        const rl_vec3 apart = rl_sub(poses[0].position, poses[1].position);
        const rl_hull hulls[] = {rl_hull_of(poses[0].position, &bodies[0]),
                                 rl_hull_of(poses[1].position, &bodies[1])};
        CHECK(rl_hulls_are_near(&hulls[0], &hulls[1], apart, (float)RANGE));
        CHECK(contact.gap < 0.1 || !rl_hulls_are_near(&hulls[0], &hulls[1], apart, 0));
        const rl_wrench pull =
            rl_adhesion_wrench(ENERGY, RANGE, &bodies[0], &bodies[1], apart, &contact);
        for (int k = 0; k < 6; k++)
            worst = rl_max(
                worst, fabs((energy_after(poses, k, -1e-6) - energy_after(poses, k, 1e-6)) / 2e-6 -
                            (k < 3 ? pull.force : pull.torque).at[k % 3]));
    }
    MEASURED("attraction against differences", worst, 0, 1e-6);
}

TEST(rouleaux_are_counted_across_periodic_faces) {
    rl_simulation *s = simulate(
        "geometry: {shape: box, length: 24 um}\nlattice: {spacing: 1 um}\nrun: {steps: 1}\n"
        "cells: {aggregation: on, place: ["
        "{position: [5 um, 10 um, 0 um]}, {position: [5 um, -10.5 um, 0 um]}, {position: [5 um, -7 "
        "um, 0 um]},"
        "{position: [17 um, 0 um, 5 um]}, {position: [17.5 um, 3.5 um, 5 um]},"
        "{position: [17 um, 0 um, -2.6 um]}, {position: [5 um, 1 um, 10 um], axis: [1, 0, 0]}]}");
    rl_size_counts counts = {0};
    OK(rl_count_rouleaux(s->suspension, &counts));
    CHECK(counts.count == 3 && counts.items[0] == 2 && counts.items[1] == 1 &&
          counts.items[2] == 1);
    free(counts.items);
    OK(rl_simulation_step(s, 16));
    NEAR(figure(s, "cells.rouleaux.mean_size"), 7.0 / 4, 1e-12);
    rl_simulation_destroy(s);
}

/* Over C G a b c / y^2, for a cell so far from the wall that the near part is 1.6 % of that. */
TEST(a_lone_cell_drifts_from_the_wall_by_its_law) {
    SKIP_IF_SANITIZED();
    double height[2];
    for (int lifted = 0; lifted < 2; lifted++) {
        rl_simulation *s =
            simulate("geometry: {shape: couette, gap: 36 um, length: 20 um, width: 16 "
                     "um}\nlattice: {spacing: 1 um}\n"
                     "flow: {shear_rate: 300 1/s}\ncells: {lift: %g, viscosity_ratio: 1, place: "
                     "[{position: [9 um, -7.2 um, 0 um]}]}",
                     0.2 * lifted);
        rl_vec3 before, after;
        OK(rl_simulation_step(s, 2000));
        OK(rl_simulation_cells(s, "position", before.at, 3));
        OK(rl_simulation_step(s, 1000));
        OK(rl_simulation_cells(s, "position", after.at, 3));
        const double y = 18e-6 + (before.y + after.y) / 2, bulk = 1.6 * 3.75 * 3.75e-18;
        height[lifted] = (after.y - before.y) / (1000 * s->plan.units.time * 0.2 * 300 * bulk /
                                                 (y * y) * (1 - rl_square(y / 33.9e-6)));
        rl_simulation_destroy(s);
    }
    MEASURED("drift from the wall over its law", height[1] - height[0], 1.016, 0.05);
}

TEST(block_errors_and_drifts_are_those_of_theory) {
    enum { TRIALS = 4000, BLOCKS = 8 };
    static const double lengths[BLOCKS] = {1, 1, 4, 1, 1, 4, 1, 3};
    rl_random random = rl_random_stream(12, 0);
    double variance = 0, alarms = 0, found = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double values[BLOCKS][2] = {{0}}, start = 0;
        for (int b = 0; b < BLOCKS; b++) {
            for (int n = 0; n < 12; n++)
                values[b][0] += (rl_random_uniform(&random) - 0.5) / sqrt(lengths[b]);
            values[b][1] = values[b][0] + 20 * (start + lengths[b] / 2) / 16;
            start += lengths[b];
        }
        const rl_block_statistics steady = rl_blocks_judge(&values[0][0], 2, lengths, BLOCKS);
        variance += rl_square(steady.error) / TRIALS;
        alarms += steady.drift != 0;
        found += rl_blocks_judge(&values[0][1], 2, lengths, BLOCKS).drift / TRIALS;
    }
    NEAR(variance, 1.0 / 16, 0.003);
    NEAR(alarms / TRIALS, 0.02, 0.008);
    NEAR(found, 20, 0.1);
    CHECK(isnan(rl_blocks_judge(lengths, 1, lengths, 3).error));
}

TEST(without_contrast_the_profile_is_poiseuilles_and_the_bulk_is_plasma) {
    SKIP_IF_SANITIZED();
    static const char cells[] =
        "lattice: {spacing: 1 um}\ncells: {hematocrit: 1 %, viscosity_ratio: 1, lift: off, "
        "tank_treading: auto}\nrun: {steps: 3000}";
    rl_simulation *s = simulate("geometry: {shape: tube, diameter: 30 um, length: 16 um}\nflow: "
                                "{mean_velocity: 3 mm/s}\n%s",
                                cells);
    run_to_end(s);
    NEAR(figure(s, "flow.bluntness"), 2, 0.06);
    rl_simulation_destroy(s);
    s = simulate("geometry: {shape: couette, gap: 20 um, length: 24 um, width: 16 um}\nflow: "
                 "{shear_rate: -400 1/s}\n%s",
                 cells);
    run_to_end(s);
    NEAR(figure(s, "flow.bulk_viscosity"), 1.2e-3, 1.2e-5);
    NEAR(figure(s, "flow.bulk_shear_rate"), 400, 4);
    rl_simulation_destroy(s);
}

TESTS(T(the_attraction_is_the_gradient_of_its_energy_and_the_sieve_misses_no_pair),
      T(rouleaux_are_counted_across_periodic_faces), T(a_lone_cell_drifts_from_the_wall_by_its_law),
      T(block_errors_and_drifts_are_those_of_theory),
      T(without_contrast_the_profile_is_poiseuilles_and_the_bulk_is_plasma))
