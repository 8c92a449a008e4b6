/* Seeded properties of the partition and the halos, on however many ranks this runs. */
#include "support.h"

#include "plan/resources.h"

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

/* The faces of this rank's nodes beyond which lies solid, or else another rank's fluid. */
static double count_faces(const rl_lattice *lattice, bool solid) {
    double faces = 0;
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int n = 0; n < RL_FACES * run->count; n++) {
            const int i = n / RL_FACES, q = 1 + n % RL_FACES;
            const rl_vec3 beyond = rl_grid_wrap_point(
                &lattice->grid, rl_add(rl_vec(run->x + i, run->y, run->z), rl_direction(q)));
            faces += lattice->kind[rl_run_neighbour(run, q) + i] == RL_SOLID
                         ? solid
                         : !solid && rl_lattice_owner_at(lattice, beyond) != lattice->comm.rank;
        }
    return faces;
}

/* Of the plasma's work, in which a face on the wall counts as four nodes. */
static double imbalance(const rl_lattice *lattice) {
    double total = lattice->own_nodes + 4 * count_faces(lattice, true);
    const double most = rl_comm_max(&lattice->comm, total);
    rl_comm_sum(&lattice->comm, &total, 1);
    return most * lattice->comm.size / total - 1;
}

TEST(the_prediction_is_what_the_ranks_get) {
    rl_simulation *s = simulate("geometry: {shape: stenosis, diameter: 60 um, length: 150 um}\n"
                                "lattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}");
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    rl_rank_resources resources;
    OK(rl_plan_predict_ranks(&alone, &s->plan, s->comm.size, &resources));
    CHECK(resources.nodes == rl_comm_max(&s->comm, s->lattice->own_nodes));
    NEAR(resources.imbalance, imbalance(s->lattice), 1e-6);
    const double halo =
        rl_comm_max(&s->comm, count_faces(s->lattice, false) / s->lattice->own_nodes);
    NEAR(resources.halo_share, halo, 0.2 * halo);
    rl_simulation_destroy(s);
}

TEST(a_rank_with_many_cells_gets_fewer_nodes) {
    rl_simulation *s =
        simulate("geometry: {shape: box, length: 20 um, height: 20 um, width: 160 um}\n"
                 "lattice: {spacing: 1 um}\nrun: {steps: 1}");
    rl_vec3 centres[100];
    for (size_t i = 0; i < RL_COUNT(centres); i++)
        centres[i] = rl_grid_position(
            &s->plan.grid, rl_vec((double)(i % 20), (double)(7 * i % 20), 0.4 * (double)i));
    rl_partition p;
    OK(rl_partition_create(&s->comm, s->plan.geometry, &s->plan.grid,
                           &(rl_workload){.cell_cost = 320,
                                          .clearance = 0,
                                          .centres = centres,
                                          .count = RL_COUNT(centres),
                                          .stride = sizeof *centres},
                           2, &p));
    double nodes[2] = {0}, cells[2] = {0};
    for (size_t b = 0; b < rl_partition_block_count(&p); b++)
        nodes[p.owner[b]] += p.fluid[b];
    for (size_t i = 0; i < RL_COUNT(centres); i++)
        cells[rl_partition_owner(&p, (int)(i % 20), (int)(7 * i % 20),
                                 (int)(0.4 * (double)i + 0.5))]++;
    NEAR((nodes[0] + 320 * cells[0]) / (nodes[1] + 320 * cells[1]), 1, 0.03);
    CHECK(fabs(nodes[0] - nodes[1]) > 10000);
    rl_partition_free(&p);
    rl_simulation_destroy(s);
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
        CHECK(share < 3000 || imbalance(s->lattice) < 0.1);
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

TESTS(T(the_prediction_is_what_the_ranks_get), T(a_rank_with_many_cells_gets_fewer_nodes),
      T(the_ranks_cover_each_fluid_node_once), T(ghosts_hold_what_their_owners_do),
      T(storage_follows_the_fluid_and_not_the_box))
