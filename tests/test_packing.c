/* Seeded properties of packings, judged by exact tests that the packer does not use. */
#include "support.h"

/* Perram and Wertheim (1985): ellipsoids are apart if and only if this exceeds 1 for some share. */
static bool are_apart(const rl_ellipsoid *a, const rl_ellipsoid *b, rl_vec3 separation) {
    for (int n = 1; n < 100; n++) {
        const double share = n / 100.0;
        rl_mat3 blend, cofactors;
        for (int k = 0; k < 3; k++)
            blend.row[k] =
                rl_add_scaled(rl_scale(1 - share, a->shape.row[k]), share, b->shape.row[k]);
        const double determinant = rl_cofactors(&blend, &cofactors);
        if (share * (1 - share) * rl_dot(separation, rl_apply(&cofactors, separation)) >=
            determinant)
            return true;
    }
    return false;
}

static void check_no_overlap(const rl_simulation *s) {
    const rl_cell_store *store = &s->suspension->store;
    const rl_grid *grid = &s->plan.grid;
    for (size_t i = 0; i < store->own; i++)
        for (size_t j = 0; j < i; j++)
            for (int image = 0; image < 27; image++) {
                const int shift[] = {image % 3 - 1, image / 3 % 3 - 1, image / 9 - 1};
                rl_vec3 apart = rl_sub(store->cells.items[i].pose.position,
                                       store->cells.items[j].pose.position);
                for (int k = 0; k < 3; k++)
                    apart.at[k] += shift[k] * grid->periodic[k] * grid->size[k];
                CHECK(rl_norm(apart) > 2 * s->plan.suspension.longest ||
                      are_apart(&store->bodies.items[i], &store->bodies.items[j], apart));
            }
}

static void check_inside(const rl_simulation *s) {
    const rl_cell_store *store = &s->suspension->store;
    rl_random random = rl_random_stream(6, 0);
    RL_SCOPED_ROW rl_row row = {0};
    for (size_t n = 0; n < 1000 * store->own; n++) {
        const size_t i = n % store->own;
        const rl_vec3 tip = rl_ellipsoid_extreme(&store->bodies.items[i], random_vector(&random));
        const rl_vec3 point =
            rl_grid_position(&s->plan.grid, rl_add(store->cells.items[i].pose.position, tip));
        OK(rl_geometry_row(s->plan.geometry, point.y, point.z, &row.crossings));
        CHECK(rl_geometry_row_contains(s->plan.geometry, &row.crossings, point.x));
    }
}

TEST(packings_meet_the_hematocrit_and_never_overlap_or_leave_the_vessel) {
    const rl_path surface = rl_path_format("{stl: %s, unit: um}",
                                           in_source("geometries/narrowed_microvessel.stl").text);
    const char *const vessels[] = {"{shape: tube, diameter: 20 um, length: 64 um}",
                                   "{shape: tube, diameter: 40 um, length: 30 um}",
                                   "{shape: stenosis, diameter: 30 um, length: 70 um}",
                                   "{shape: channel, gap: 21 um, length: 40 um, width: 14 um}",
                                   "{shape: box, length: 28 um}",
                                   surface.text};
    static const char *const shapes[] = {"[2 um, 4 um, 4 um]", "[1.5 um, 3.9 um, 3.9 um]",
                                         "[3 um, 3 um, 3 um]", "[4 um, 2 um, 2.6 um]"};
    rl_random random = rl_random_stream(7, 0);
    double worst = 0;
    for (size_t trial = 0; trial < RL_COUNT(vessels) * RL_COUNT(shapes); trial++) {
        const size_t shape = trial / RL_COUNT(vessels);
        const double asked = shape == 0 ? 0.5 : uniform(&random, 0.05, 0.45);
        rl_simulation *s =
            simulate("geometry: %s\nlattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}\nrun: "
                     "{steps: 0}\ncells: {hematocrit: %.17g, semi_axes: %s, seed: %zu}",
                     vessels[trial % RL_COUNT(vessels)], asked, shapes[shape], trial);
        const double one_cell = rl_ellipsoid_volume(s->plan.packing.semi_axes) / s->plan.nodes;
        worst = rl_max(worst, fabs((double)rl_simulation_cell_count(s) - asked / one_cell));
        check_no_overlap(s);
        check_inside(s);
        rl_simulation_destroy(s);
    }
    MEASURED("miss of the hematocrit, in cells", worst, 0, 0.5);
}

TEST(neighbour_lists_miss_no_pair_as_cells_move) {
    rl_simulation *s =
        simulate("geometry: {shape: couette, gap: 24 um, length: 44 um, width: 22 um}\nlattice: "
                 "{spacing: 1 um}\nflow: {shear_rate: 1000/s}\ncells: {hematocrit: 40 %%}");
    const rl_cell_store *store = &s->suspension->store;
    const size_t count = store->own;
    for (int look = 0; look < 40; look++) {
        OK(rl_simulation_step(s, 28));
        CHECK(store->own == count);
        for (size_t n = 0; n < count * count; n++) {
            const size_t i = n / count, j = n % count;
            bool fine =
                i == j ||
                rl_norm(rl_grid_separation(&s->plan.grid, store->cells.items[i].pose.position,
                                           store->cells.items[j].pose.position)) > store->cutoff;
            for (int k = 0; k < store->neighbours.counts.items[i]; k++)
                fine = fine ||
                       store->neighbours.partners.items[i * store->neighbours.room + (size_t)k] ==
                           (int)j;
            CHECK(fine);
        }
    }
    rl_simulation_destroy(s);
}

TESTS(T(packings_meet_the_hematocrit_and_never_overlap_or_leave_the_vessel),
      T(neighbour_lists_miss_no_pair_as_cells_move))
