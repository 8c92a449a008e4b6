/* What is done for speed or memory alone, against the plain way of doing it. */
#include "support.h"

#include "base/random.h"
#include "damage/load.h"
#include "geometry/solid.h"
#include "simulation/set_up.h"
#include "suspension/neighbours.h"

/* Its rows are longer than the kernel's stretch, and end at walls at every fraction. */
static rl_simulation *narrowed_blood(const char *precision, rl_isa isa) {
    return simulate(
        "geometry: {shape: stenosis, diameter: 18 um, throat_diameter: 13 um, length: 70 um}\n"
        "lattice: {spacing: 1 um, precision: %s, instruction_set: %s}\n"
        "flow: {mean_velocity: 4 mm/s}\ncells: {hematocrit: 15 %%}\ndamage: {every: 1000}",
        precision, rl_isa_names[isa]);
}

/* Over the largest stress. */
static double error_of_blended_stress(const rl_damage *damage) {
    static const int in_stress[RL_STRESS_COMPONENTS] = {0, 1, 5, 4, 3};
    const rl_lattice *lattice = damage->plasma->lattice;
    double error = 0, largest = 0;
    rl_plasma_blend_stress(damage->plasma, &damage->stress, 1);
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int i = 0; i < run->count; i++) {
            rl_stress plain;
            rl_plasma_stress(damage->plasma, run, i, 1, &plain);
            for (int c = 0; c < RL_STRESS_COMPONENTS; c++) {
                const double value = plain.of[in_stress[c]];
                largest = rl_max(fabs(value), largest);
                error = rl_max(
                    fabs(rl_field_get(&damage->stress, c, rl_run_start(run) + i) - value), error);
            }
        }
    return error / largest;
}

TEST(every_build_finds_the_stress_among_cells_after_either_parity) {
    static const char *const precisions[] = {"single", "double", "half"};
    for (rl_isa isa = RL_BASELINE; isa <= rl_isa_best(); isa++)
        for (size_t p = 0; p < RL_COUNT(precisions); p++) {
            rl_simulation *s = narrowed_blood(precisions[p], isa);
            for (int parity = 0; parity < 2; parity++) {
                OK(rl_simulation_step(s, 11));
                CHECK(error_of_blended_stress(s->damage) < (p == 1 ? 1e-12 : 1e-4));
            }
            rl_simulation_destroy(s);
        }
}

/* The rows of a ring's map are empty, whole, or have a gap in the middle. */
TEST(a_map_with_trimmed_rows_has_a_rings_distance_everywhere) {
    const double outer = 10, inner = 6, half_length = 2, reach = 1.5, step = 0.25;
    const rl_solid_options options = {.shape = RL_CYLINDER,
                                      .axis = rl_unit(rl_vec(1, 2, 3)),
                                      .diameter = 2 * outer,
                                      .bore = 2 * inner,
                                      .length = 2 * half_length};
    rl_solid solid;
    rl_distance_map map;
    rl_notes notes = {0};
    OK(rl_solid_create(&options, &notes, &solid));
    OK(rl_distance_map_create(&solid, step, reach, &map));
    double error = 0;
    int inside = 0;
    rl_random random = rl_random_stream(1, 0);
    for (int n = 0; n < 100000; n++) {
        rl_vec3 point;
        for (int k = 0; k < 3; k++)
            point.at[k] = uniform(&random, -13, 13);
        const double along = rl_dot(point, options.axis),
                     radius = rl_norm(rl_add_scaled(point, -along, options.axis)),
                     a = fabs(along) - half_length, b = rl_max(radius - outer, inner - radius),
                     exact = a > 0 && b > 0 ? hypot(a, b) : rl_max(a, b);
        const double mapped =
            rl_distance_map_at(&map, rl_scale(map.per_step, rl_sub(point, map.origin)));
        error = rl_max(fabs(mapped - rl_clamp(exact, -reach, reach)), error);
        inside += exact < 0;
    }
    CHECK(inside > 1000);
    CHECK(error < 0.6 * step);
    rl_distance_map_free(&map);
    rl_solid_free(&solid);
}

TEST(neighbours_are_those_within_range_in_order_of_id) {
    enum { COUNT = 400, OWN = 300 };
    const double range = 7;
    const rl_grid grid = {.size = {40, 13, 30}, .periodic = {true, true, false}};
    static rl_cell cells[COUNT];
    rl_random random = rl_random_stream(2, 0);
    for (int i = 0; i < COUNT; i++) {
        cells[i].pose.id = i * 157 % COUNT;
        for (int k = 0; k < 3; k++)
            cells[i].pose.position.at[k] = uniform(&random, -0.5, grid.size[k] - 0.5);
    }
    rl_neighbours found = {0};
    OK(rl_neighbours_build(&found, &grid, cells, OWN, COUNT, range));
    for (size_t i = 0; i < OWN; i++) {
        const int *partners = found.partners.items + i * found.room;
        int near = 0;
        for (size_t j = 0; j < COUNT; j++)
            near += j != i && rl_norm(rl_grid_separation(&grid, cells[i].pose.position,
                                                         cells[j].pose.position)) <= range;
        CHECK(found.counts.items[i] == near);
        for (int n = 0; n < near; n++) {
            const rl_pose *other = &cells[partners[n]].pose;
            CHECK(rl_norm(rl_grid_separation(&grid, cells[i].pose.position, other->position)) <=
                  range);
            CHECK(n == 0 || cells[partners[n - 1]].pose.id < other->id);
        }
    }
    rl_neighbours_free(&found);
}

/* As the plan chose them, for blood at 20 mm/s on the axis of a vessel 100 um across. */
static rl_choices choices_for(const char *shape, const char *more) {
    rl_case *c = parse_case("geometry: {%s, diameter: 100 um, length: 200 um}\n"
                            "flow: {mean_velocity: 10 mm/s}\ndamage: on\n%s",
                            shape, more);
    rl_simulation *s;
    OK(rl_simulation_plan(c, MPI_COMM_WORLD, NULL, &s));
    const rl_choices choices = s->plan.choices;
    rl_simulation_destroy(s);
    rl_case_destroy(c);
    return choices;
}

TEST(longer_steps_are_only_for_the_vessels_and_cells_that_were_measured) {
    static const char BLOOD[] = "lattice: {spacing: 1 um}\ncells: {hematocrit: 35 %}";
    const double node_time = 1e-6 / 20e-3;
    const rl_choices tube = choices_for("shape: tube", BLOOD);
    CHECK(tube.move_every * tube.time_step <= 0.4 * node_time);
    CHECK(tube.damage_every * tube.time_step > 12 * node_time);

    const rl_choices narrowed = choices_for("shape: stenosis, throat_diameter: 95 um", BLOOD);
    CHECK(narrowed.move_every * narrowed.time_step <= 0.4 * node_time);
    CHECK(narrowed.damage_every * narrowed.time_step < 6 * node_time);
    static const char *const usual[] = {
        "lattice: {spacing: 1 um, tau: 1}\ncells: {hematocrit: 35 %}",
        "lattice: {spacing: 1 um}\ncells: {hematocrit: 35 %, model: elastic}",
        "lattice: {spacing: 1 um}\ncells: {hematocrit: 35 %, aggregation: on}"};
    for (size_t n = 0; n < RL_COUNT(usual); n++) {
        const rl_choices other = choices_for("shape: tube", usual[n]);
        CHECK(other.move_every * other.time_step <= 0.4 * node_time);
        CHECK(other.time_step < 0.9 * tube.time_step);
    }
}

TESTS(T(every_build_finds_the_stress_among_cells_after_either_parity),
      T(a_map_with_trimmed_rows_has_a_rings_distance_everywhere),
      T(neighbours_are_those_within_range_in_order_of_id),
      T(longer_steps_are_only_for_the_vessels_and_cells_that_were_measured))
