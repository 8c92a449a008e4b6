/* Seeded properties of the partition and the halos, on however many ranks this runs. */
#include "support.h"

static rl_simulation *random_vessel(uint64_t seed) {
    rl_random random = rl_random_stream(8, seed);
    const rl_vec3 size = rl_add_scaled(rl_vec(40, 22, 8), 7, random_vector(&random));
    const rl_path vessels[] = {
        rl_path_format("{shape: stenosis, diameter: %g um, length: %.0f um}", size.y, size.x),
        rl_path_format("{shape: channel, gap: %g um, length: %.0f um, width: %.0f um}", size.y,
                       seed == 1 ? 1100 : size.x, size.z),
        rl_path_format("{shape: box, length: %.0f um, height: 3 um, width: 1 um}", size.z),
        rl_path_format("{stl: %s, unit: %g um}",
                       in_source("geometries/narrowed_microvessel.stl").text, size.y / 32)};
    return simulate(
        "geometry: %s\nlattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}\nrun: {steps: 1}",
        vessels[seed % RL_COUNT(vessels)].text);
}

TEST(the_ranks_cover_each_fluid_node_once) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        rl_simulation *s = random_vessel(seed);
        const int *size = s->plan.grid.size, count = size[0] * size[1] * size[2];
        RL_SCOPED double *owners = NULL;
        RL_SCOPED_ROW rl_row row = {0};
        OK(RL_NEW(owners, count));
        for (size_t r = 0; r < s->lattice->runs.count; r++)
            for (int i = 0; i < s->lattice->runs.items[r].count; i++)
                owners[rl_lattice_node_id(s->lattice, &s->lattice->runs.items[r], i)]++;
        rl_comm_sum(&s->comm, owners, count);
        for (int n = 0; n < count; n++) {
            const int node[] = {n % size[0], n / size[0] % size[1], n / (size[0] * size[1])};
            const rl_vec3 point =
                rl_grid_position(&s->plan.grid, rl_vec(node[0], node[1], node[2]));
            if (node[0] == 0)
                OK(rl_geometry_row(s->plan.geometry, point.y, point.z, &row.crossings));
            CHECK(owners[n] == rl_geometry_row_contains(s->plan.geometry, &row.crossings, point.x));
        }
        const double share = (double)s->lattice->partition.fluid_nodes / s->comm.size;
        CHECK(share < 3000 || s->lattice->own_nodes < 1.1 * share);
        rl_simulation_destroy(s);
    }
}

static double label_of(const rl_grid *grid, int x, int y, int z) {
    return 1 + rl_grid_wrap(grid, 0, x) + 1e4 * rl_grid_wrap(grid, 1, y) +
           1e8 * rl_grid_wrap(grid, 2, z);
}

TEST(ghosts_hold_what_their_owners_do) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        rl_simulation *s = random_vessel(seed);
        const rl_lattice *lattice = s->lattice;
        rl_field labels;
        rl_halo halo;
        OK(rl_field_create(lattice, 1, RL_DOUBLE, &labels));
        OK(rl_halo_create(lattice, RL_HALO_FACES, &halo));
        for (const rl_run *run = lattice->runs.items;
             run < lattice->runs.items + lattice->runs.count; run++)
            for (int i = 0; i < run->count; i++)
                rl_field_put(&labels, rl_field_slot(&labels, 0, rl_run_start(run) + i),
                             label_of(&lattice->grid, run->x + i, run->y, run->z));
        rl_halo_refresh(&halo, &labels);
        for (const rl_run *run = lattice->runs.items;
             run < lattice->runs.items + lattice->runs.count; run++)
            for (int n = 0; n < RL_FACES * run->count; n++) {
                const int i = n / RL_FACES, q = 1 + n % RL_FACES;
                const rl_node beside = rl_run_neighbour(run, q) + i;
                const double expected = label_of(&lattice->grid, run->x + i + rl_c[q][0],
                                                 run->y + rl_c[q][1], run->z + rl_c[q][2]);
                CHECK(rl_field_get(&labels, 0, beside) ==
                      (lattice->kind[beside] == RL_SOLID ? 0 : expected));
            }
        rl_halo_free(&halo);
        rl_field_free(&labels);
        rl_simulation_destroy(s);
    }
}

TEST(storage_follows_the_fluid_and_not_the_box) {
    rl_simulation *s =
        simulate("geometry: {shape: stenosis, diameter: 200 um, throat_diameter: 20 um, length: 16 "
                 "um}\nlattice: {spacing: 4 um}\nflow: {flow_rate: 1 nL/s}");
    const int *size = s->plan.grid.size;
    const double fluid = (double)s->lattice->partition.fluid_nodes;
    CHECK(fluid < 0.45 * size[0] * size[1] * size[2]);
    CHECK(rl_comm_total(&s->comm, s->lattice->own_nodes) == s->lattice->partition.fluid_nodes);
    CHECK(s->comm.size > 1 ||
          s->lattice->stored_nodes < 0.95 * (size[0] + 2) * (size[1] + 2) * (size[2] + 2));
    rl_simulation_destroy(s);
}

TESTS(T(the_ranks_cover_each_fluid_node_once), T(ghosts_hold_what_their_owners_do),
      T(storage_follows_the_fluid_and_not_the_box))
