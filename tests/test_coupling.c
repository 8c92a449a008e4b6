/* What passes between cells and plasma, node by node. */
#include "support.h"

#include <omp.h>
#include <stdio.h>

/* Of the load on the plasma, with the torque about `centre`. */
static rl_wrench load_on_plasma(const rl_simulation *s, rl_vec3 centre, double *occupancy) {
    rl_wrench sum = {0};
    *occupancy = 0;
    for (size_t r = 0; r < s->lattice->runs.count; r++) {
        const rl_run *run = &s->lattice->runs.items[r];
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 force = rl_field_vector(&s->plasma->load, rl_run_start(run) + i);
            sum.force = rl_add(sum.force, force);
            sum.torque = rl_add(
                sum.torque, rl_cross(rl_grid_separation(&s->plan.grid,
                                                        rl_vec(run->x + i, run->y, run->z), centre),
                                     force));
            *occupancy += rl_field_get(&s->plasma->load, RL_OCCUPANCY, rl_run_start(run) + i);
        }
    }
    return sum;
}

static void impose_linear_flow(const rl_simulation *s, rl_vec3 centre, rl_vec3 velocity,
                               const rl_mat3 *gradient) {
    for (size_t r = 0; r < s->lattice->runs.count; r++) {
        const rl_run *run = &s->lattice->runs.items[r];
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 u = rl_add(
                velocity,
                rl_apply(gradient, rl_grid_separation(&s->plan.grid,
                                                      rl_vec(run->x + i, run->y, run->z), centre)));
            for (int k = 0; k < 3; k++)
                rl_field_put(&s->plasma->velocity,
                             rl_field_slot(&s->plasma->velocity, k, rl_run_start(run) + i),
                             u.at[k]);
        }
    }
    s->plasma->buffer_role = RL_HOLDS_VELOCITY;
}

/* The poses reach into the wall and across the periodic face. */
static double worst_imbalance(const char *precision, rl_isa isa, double tolerance) {
    rl_simulation *s =
        simulate("geometry: {shape: tube, diameter: 15 um, length: 20 um}\nlattice: {spacing: 1 "
                 "um, precision: %s, instruction_set: %s}\n"
                 "flow: {mean_velocity: 1 mm/s}\ncells: {place: [{position: [0 um, 0 um, 0 um]}]}",
                 precision, rl_isa_names[isa]);
    rl_random random = rl_random_stream(4, 0);
    double worst = 0;
    for (int trial = 0; trial < 100; trial++) {
        rl_cell cell = {
            .pose = {.orientation = random_rotation(&random), .semi_axes = rl_vec(2, 4, 4)}};
        cell.pose.position = rl_grid_wrap_point(
            &s->plan.grid, rl_add_scaled(rl_vec(0, 7, 7), 3.8, random_vector(&random)));
        OK(rl_cell_store_fill(&s->suspension->store, &cell, 1));
        const rl_vec3 velocity = random_vector(&random);
        rl_mat3 gradient;
        for (int k = 0; k < 3; k++)
            gradient.row[k] = random_vector(&random);
        impose_linear_flow(s, cell.pose.position, velocity, &gradient);
        OK(rl_suspension_couple(s->suspension));

        rl_local_flow flow;
        CHECK(rl_local_flow_fit(&s->suspension->store.sums.items[0], &flow));
        NEAR(rl_norm(rl_sub(flow.velocity, velocity)), 0, tolerance);
        for (int k = 0; k < 3; k++)
            NEAR(rl_norm(rl_sub(flow.gradient.row[k], gradient.row[k])), 0, tolerance);

        double occupancy;
        const rl_wrench load = load_on_plasma(s, cell.pose.position, &occupancy),
                        *drag = &s->suspension->store.cells.items[0].drag;
        const double size = rl_norm(drag->force) + rl_norm(drag->torque);
        CHECK(size > 0.1);
        worst = rl_max(worst, (rl_norm(rl_add(load.force, drag->force)) +
                               rl_norm(rl_add(load.torque, drag->torque))) /
                                  size);
    }
    rl_simulation_destroy(s);
    return worst;
}

TEST(linear_flow_force_and_torque_are_exact_at_any_pose) {
    double worst = 0;
    for (rl_isa isa = RL_BASELINE; isa <= rl_isa_best(); isa++) {
        worst = rl_max(worst, worst_imbalance("double", isa, 1e-12));
        NEAR(worst_imbalance("single", isa, 1e-5), 0, 1e-5);
    }
    MEASURED("imbalance of force and torque in the coupling", worst, 0, 1e-13);
}

/* Two ducts along x, 0.1 um apart on either side of the plane y = z / 4. Each wall is in strips. */
static rl_simulation *simulate_twin_ducts(rl_isa isa) {
    enum { STRIPS = 7, LENGTH = 21 };
    const rl_path path = scratch("twins.stl");
    FILE *file = fopen(path.text, "w");
    CHECK(file);
    fputs("solid twins\n", file);
    for (int side = -1; side <= 1; side += 2) {
        const double y[] = {-1.5 + 0.05 * side, 1.5 + 0.05 * side, 12 * side, 12 * side},
                     z[] = {-6, 6, 6, -6};
        for (int n = 0; n < 4 * STRIPS * 2; n++) {
            const int half = n % 2, wall = n / 2 % 4, strip = n / 8;
            const int ahead[2][3] = {{0, 0, 1}, {0, 1, 1}}, onward[2][3] = {{0, 1, 1}, {0, 1, 0}};
            fputs("facet normal 0 0 0\nouter loop\n", file);
            for (int c = 0; c < 3; c++) {
                const int corner = (wall + onward[half][c]) % 4;
                fprintf(file, "vertex %d %g %g\n", (strip + ahead[half][c]) * LENGTH / STRIPS,
                        y[corner], z[corner]);
            }
            fputs("endloop\nendfacet\n", file);
        }
    }
    fputs("endsolid twins\n", file);
    CHECK(fclose(file) == 0);
    return simulate(
        "geometry: {stl: %s, unit: um}\nflow: {mean_velocity: 1 mm/s}\nrun: {steps: 8}\n"
        "lattice: {spacing: 1 um, precision: double, instruction_set: %s}\n"
        "cells: {aggregation: on, place: [{position: [9 um, 6 um, 0 um]}]}",
        path.text, rl_isa_names[isa]);
}

/* Gives the far duct a velocity that would spoil any fit, and returns the load that it has. */
static double stir_far_duct(const rl_simulation *s) {
    double load = 0;
    for (size_t r = 0; r < s->lattice->runs.count; r++) {
        const rl_run *run = &s->lattice->runs.items[r];
        const rl_vec3 place = rl_grid_position(&s->plan.grid, rl_vec(0, run->y, run->z));
        for (int i = 0; i < run->count && place.y < place.z / 4; i++) {
            const rl_node node = rl_run_start(run) + i;
            load += rl_norm(rl_field_vector(&s->plasma->load, node)) +
                    rl_field_get(&s->plasma->load, RL_OCCUPANCY, node);
            rl_field_put(&s->plasma->velocity, rl_field_slot(&s->plasma->velocity, 0, node), 100);
        }
    }
    return load;
}

static rl_cell cell_over_thin_wall(const rl_simulation *s, double x, double height) {
    const rl_vec3 normal = rl_unit(rl_vec(0, 4, -1));
    const rl_vec3 place = rl_add_scaled(rl_vec(x, 0, 0), height, normal);
    return (rl_cell){.pose = {.id = height < 0,
                              .position = rl_grid_coordinates(&s->plan.grid, rl_scale(1e-6, place)),
                              .orientation = rl_rotation_from_x(normal),
                              .semi_axes = s->plan.packing.semi_axes}};
}

TEST(a_kernel_stops_at_a_thin_wall_and_still_conserves) {
    for (rl_isa isa = RL_BASELINE; isa <= rl_isa_best(); isa++) {
        rl_simulation *s = simulate_twin_ducts(isa);
        rl_random random = rl_random_stream(5, 0);
        for (int trial = 0; trial < 40; trial++) {
            rl_cell cell = cell_over_thin_wall(s, uniform(&random, 0, 21), uniform(&random, 1, 3));
            cell.pose.orientation = random_rotation(&random);
            OK(rl_cell_store_fill(&s->suspension->store, &cell, 1));
            const rl_vec3 velocity = random_vector(&random);
            impose_linear_flow(s, cell.pose.position, velocity, &(rl_mat3){{velocity, velocity}});
            stir_far_duct(s);
            OK(rl_suspension_couple(s->suspension));

            rl_local_flow flow;
            CHECK(rl_local_flow_fit(&s->suspension->store.sums.items[0], &flow));
            NEAR(rl_norm(rl_sub(flow.velocity, velocity)), 0, 1e-11);
            double occupancy;
            const rl_wrench load = load_on_plasma(s, cell.pose.position, &occupancy),
                            *drag = &s->suspension->store.cells.items[0].drag;
            CHECK(rl_norm(drag->force) > 0.01 && occupancy > 50);
            NEAR(rl_norm(rl_add(load.force, drag->force)), 0, 1e-11);
            NEAR(rl_norm(rl_add(load.torque, drag->torque)), 0, 1e-11);
            NEAR(stir_far_duct(s), 0, 0);
        }
        rl_simulation_destroy(s);
    }
}

static double overlap_law(const void *parameters, const rl_contact *contact) {
    (void)parameters;
    return rl_max(-contact->gap, 0);
}

TEST(a_thin_wall_pushes_as_a_plane_and_parts_two_cells) {
    rl_simulation *s = simulate_twin_ducts(RL_BASELINE);
    rl_suspension *cells = s->suspension;
    const rl_contact_rules rules = {.law = overlap_law,
                                    .kinds = cells->options.kinds,
                                    .adhesion_range = cells->options.adhesion_range};
    for (int step = 0; step < 4; step++) {
        const double height = 1 + 0.3 * step, face = 0.05 * 4 / sqrt(17);
        const rl_cell pair[] = {cell_over_thin_wall(s, 20, height),
                                cell_over_thin_wall(s, 20.5, -height)};
        OK(rl_cell_store_fill(&cells->store, pair, 2));
        const rl_touch touch = rl_contacts_sum(&cells->store, cells->wall, 0, &rules);
        const rl_vec3 push = rl_scale(rl_max(1.6 + face - height, 0), rl_unit(rl_vec(0, 4, -1)));
        NEAR(rl_norm(rl_sub(touch.wrench.force, push)), 0, 1e-5);
        NEAR(touch.clearance, height - face, 1e-5);
        CHECK(touch.bonds == 0 && touch.crowding == 0);
    }
    rl_simulation_destroy(s);
}

TEST(the_viscous_blob_has_the_cells_volume) {
    static const double spacings[] = {1, 0.25};
    for (size_t n = 0; n < RL_COUNT(spacings); n++) {
        rl_simulation *s = simulate(
            "geometry: {shape: box, length: 13 um}\nlattice: {spacing: %g um}\nrun: {steps: 1}\n"
            "cells: {model: melchionna, place: [{position: [1 um, 6 um, -6 um], axis: [1, 2, 3]}]}",
            spacings[n]);
        double occupancy;
        load_on_plasma(s, rl_vec(0, 0, 0), &occupancy);
        NEAR(occupancy * rl_cube(spacings[n]), 4 * M_PI / 3 * 32, 0.05 * 134);
        rl_simulation_destroy(s);
    }
}

/* Just after a move, the cells have the impulse of the whole coming interval and the plasma has
 * none of it, but for the half force in its velocity. */
static rl_vec3 total_momentum(const rl_simulation *s, double *scale) {
    rl_vec3 sum = {{0}};
    for (size_t r = 0; r < s->lattice->runs.count; r++) {
        rl_run_moments m;
        rl_plasma_moments(s->plasma, &s->lattice->runs.items[r], &m);
        for (int i = 0; i < s->lattice->runs.items[r].count; i++)
            sum = rl_add(sum, rl_vec(m.velocity[0][i], m.velocity[1][i], m.velocity[2][i]));
    }
    *scale = 0;
    const rl_cell_store *store = &s->suspension->store;
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++) {
        const rl_vec3 momentum =
            rl_scale(rl_ellipsoid_volume(cell->pose.semi_axes), cell->velocity);
        sum = rl_add_scaled(rl_add(sum, momentum), 0.5 - s->plan.choices.move_every,
                            cell->drag.force);
        *scale += rl_norm(momentum);
    }
    return sum;
}

TEST(cells_and_plasma_conserve_momentum) {
    rl_simulation *s =
        simulate("geometry: {shape: box, length: 24 um, height: 14 um, width: 20 um}\nlattice: "
                 "{spacing: 1 um, precision: double, inertia_factor: 30}\n"
                 "cells: {hematocrit: 45 %%, move_every: 4}\nrun: {steps: 400}");
    rl_random random = rl_random_stream(5, 0);
    for (size_t i = 0; i < s->suspension->store.own; i++) {
        s->suspension->store.cells.items[i].velocity =
            rl_add_scaled(rl_vec(0.05, 0.04, -0.06), 0.05, random_vector(&random));
        s->suspension->store.cells.items[i].spin = rl_scale(0.01, random_vector(&random));
    }
    double scale, later_scale;
    const rl_vec3 before = total_momentum(s, &scale);
    run_to_end(s);
    MEASURED("change of total momentum in 400 steps",
             rl_norm(rl_sub(total_momentum(s, &later_scale), before)) / scale, 0, 1e-12);
    CHECK(later_scale < 0.5 * scale); /* most of it has gone to the plasma */
    rl_simulation_destroy(s);
}

TEST(the_number_of_threads_changes_no_bit) {
    uint64_t sums[3];
    for (int threads = 1; threads <= 3; threads++) {
        rl_simulation *s = simulate("geometry: {shape: stenosis, diameter: 22 um, throat_diameter: "
                                    "15 um, length: 40 um}\nlattice: {spacing: 1 um}\n"
                                    "flow: {mean_velocity: 4 mm/s}\ncells: {hematocrit: 30 "
                                    "%%}\ndamage: on\nrun: {steps: 150}");
        omp_set_num_threads(threads);
        run_to_end(s);
        sums[threads - 1] = checksum(s);
        rl_simulation_destroy(s);
    }
    CHECK(sums[0] == sums[1] && sums[0] == sums[2]);
}

TESTS(T(linear_flow_force_and_torque_are_exact_at_any_pose),
      T(a_kernel_stops_at_a_thin_wall_and_still_conserves),
      T(a_thin_wall_pushes_as_a_plane_and_parts_two_cells),
      T(the_viscous_blob_has_the_cells_volume), T(cells_and_plasma_conserve_momentum),
      T(the_number_of_threads_changes_no_bit))
