/* Solids that overlap, touch or stand in one another, and surfaces that cross themselves. */
#include "drawing.h"

enum { CELLS = 6 };

static bool is_filled(const rl_box *boxes, int count, rl_vec3 point) {
    for (int b = 0; b < count; b++)
        if (rl_smallest(rl_sub(point, boxes[b].low)) > 0 &&
            rl_smallest(rl_sub(boxes[b].high, point)) > 0)
            return true;
    return false;
}

/* By counting unit cubes and their faces. */
static void measure_boxes(const rl_box *boxes, int count, double *volume, double *area) {
    *volume = *area = 0;
    for (int n = 0; n < CELLS * CELLS * CELLS; n++) {
        const int i = n % CELLS, j = n / CELLS % CELLS, k = n / CELLS / CELLS;
        const rl_vec3 centre = rl_vec(i + 0.5, j + 0.5, k + 0.5);
        if (!is_filled(boxes, count, centre))
            continue;
        *volume += 1;
        for (int face = 0; face < 6; face++) {
            rl_vec3 beside = centre;
            beside.at[face / 2] += face % 2 ? 1 : -1;
            *area += !is_filled(boxes, count, beside);
        }
    }
}

/* Bars of one size on a coarse grid share faces, edges and corners in every way. */
TEST(boxes_on_a_grid_unite_exactly) {
    for (int trial = 0; trial < 60; trial++) {
        rl_random random = rl_random_stream(1, (uint64_t)trial);
        const int count = 2 + trial % 5;
        rl_box boxes[6];
        rl_surface surface = {0};
        for (int b = 0; b < count; b++) {
            const int axis = (int)uniform(&random, 0, 3);
            for (int k = 0; k < 3; k++) {
                const int size = k == axis ? 3 : 2;
                boxes[b].low.at[k] = floor(uniform(&random, 0, CELLS - size + 1 - trial % 2));
                boxes[b].high.at[k] = boxes[b].low.at[k] + size;
            }
            draw_box(&surface, boxes[b].low, boxes[b].high);
        }
        const rl_mat3 frame = rl_body_axes(random_rotation(&random));
        if (trial % 3 == 0)
            set_askew(&surface, &frame);
        double volume, area;
        measure_boxes(boxes, count, &volume, &area);
        rl_diagnosis found = repaired(&surface, NULL, 0);
        rl_caps_free(&found.caps);
        NEAR(found.volume, volume, 2e-3);
        NEAR(found.area, area, 5e-3);
    }
}

/* A point is in the union if it is in any of the tubes, each taken alone. */
TEST(askew_tubes_unite_and_keep_their_ends) {
    enum { TUBES = 4, POINTS = 400 };
    for (int trial = 0; trial < 6; trial++) {
        rl_random random = rl_random_stream(2, (uint64_t)trial);
        const rl_vec3 tips[TUBES] = {{{9, 9, 9}}, {{9, -9, -9}}, {{-9, 9, -9}}, {{-9, -9, 9}}};
        rl_surface surface = {0}, alone[TUBES] = {0};
        rl_bvh trees[TUBES], whole;
        for (int n = 0; n < TUBES; n++) {
            const rl_vec3 tip = rl_add_scaled(tips[n], 3, random_vector(&random));
            const rl_vec3 root =
                n == 0 ? rl_scale(-0.3, tip) : rl_scale(0.1, random_vector(&random));
            const double radius = n == 0 ? 2 : uniform(&random, 0.8, 1.6);
            const size_t first = surface.count;
            draw_tube(&surface, root, tip, radius, 16 + 3 * n, n == 0 || trial % 2);
            if (n == trial % 6)
                turn_inside_out(&surface, first);
            for (size_t t = first; t < surface.count; t++)
                surface.items[t].patch = n + 1;
            draw_tube(&alone[n], root, tip, radius, 16 + 3 * n, CAPPED);
            OK(rl_bvh_build(alone[n].items, alone[n].count, &trees[n]));
        }
        rl_diagnosis found;
        OK(rl_surface_repair(&surface, (rl_hints){0}, &found));
        check_closed(&surface);
        CHECK(found.defects[RL_OVERLAP].count == TUBES && found.defects[RL_FOLDED].count == 0);
        CHECK(rl_norm(found.defects[RL_OVERLAP].place) < 6);
        CHECK(count_ends(&found) >= TUBES);
        for (const rl_triangle *t = surface.items; t < surface.items + surface.count; t++)
            CHECK(t->patch == 0 ||
                  rl_bvh_distance(&trees[t->patch - 1], rl_triangle_centre(t), 1) < 1e-3);
        OK(rl_bvh_build(surface.items, surface.count, &whole));
        for (int p = 0; p < POINTS; p++) {
            const rl_vec3 point = rl_scale(3, random_vector(&random));
            bool in_any = false, inside;
            for (int n = 0; n < TUBES; n++) {
                OK(rl_bvh_encloses(&trees[n], point, &inside));
                in_any |= inside;
            }
            OK(rl_bvh_encloses(&whole, point, &inside));
            CHECK(inside == in_any);
        }
        for (int n = 0; n < TUBES; n++) {
            rl_bvh_free(&trees[n]);
            free(alone[n].items);
        }
        rl_bvh_free(&whole);
        free(surface.items);
    }
}

/* Steinmetz: two cylinders that cross share 16 r^3 / 3, and each loses 8 r^2 of its skin. */
TEST(equal_tubes_cross_as_steinmetz_found) {
    enum { SIDES = 128 };
    rl_surface surface = {0};
    draw_tube(&surface, rl_vec(-5, 0, 0), rl_vec(5, 0, 0), 1, SIDES, OPEN);
    draw_tube(&surface, rl_vec(0, -5, 0), rl_vec(0, 5, 0), 1, SIDES, CAPPED);
    rl_diagnosis found = repaired(&surface, NULL, 0);
    MEASURED("volume of a cross", found.volume / (20 * M_PI - 16.0 / 3), 1, 5e-4);
    MEASURED("area of a cross", found.area / (44 * M_PI - 16), 1, 5e-4);
    CHECK(count_ends(&found) == 4);
}

/* Their rims have a centre and two vertices in common. */
TEST(open_tubes_that_start_at_one_point_unite_as_capped_ones_do) {
    const rl_vec3 tips[] = {{{-10, 0, 0}}, {{8, 5, 0}}, {{7, -6, 0}}};
    for (int sides = 12; sides <= 32; sides += 4) {
        double volume[2];
        for (int capped = 0; capped < 2; capped++) {
            rl_surface surface = {0};
            for (int n = 0; n < 3; n++)
                draw_tube(&surface, rl_vec(0, 0, 0), tips[n], 1, sides, capped);
            rl_diagnosis found = repaired(&surface, NULL, 0);
            volume[capped] = found.volume;
            CHECK(found.defects[RL_OVERLAP].count == 3 && count_ends(&found) == 3);
        }
        NEAR(volume[OPEN] / volume[CAPPED], 1, 1e-5);
    }
}

TEST(solids_may_be_mixed_up_in_the_file) {
    for (int trial = 0; trial < 6; trial++) {
        rl_random random = rl_random_stream(7, (uint64_t)trial);
        rl_surface surface = {0};
        draw_tube(&surface, rl_vec(0, 0, 0), rl_vec(10, 0, 0), 1, 16, CAPPED);
        draw_tube(&surface, rl_vec(10, 0, 0), rl_vec(20, 0, 0), 1, 16, CAPPED);
        for (size_t n = 0; n < surface.count; n++) {
            rl_triangle *t = &surface.items[n];
            const rl_triangle own = *t;
            const size_t other = (size_t)uniform(&random, 0, (double)n + 1);
            if (trial % 2 == 0) {
                *t = surface.items[other];
                surface.items[other] = own;
            } else if (other % 2) {
                *t = (rl_triangle){.corner = {own.corner[0], own.corner[2], own.corner[1]}};
            }
        }
        rl_diagnosis found = repaired(&surface, NULL, 0);
        NEAR(found.volume / (20 * polygon_area(1, 16)), 1, 1e-5);
        NEAR(found.area / (2 * polygon_area(1, 16) + 20 * 32 * sin(M_PI / 16)), 1, 1e-4);
        CHECK(found.defects[RL_OVERLAP].count > 0 && count_ends(&found) == 2);
    }
}

TEST(tubes_in_line_become_one) {
    static const double starts[] = {10, 10 + 1e-6, 5, 7.3};
    for (int trial = 0; trial < 16; trial++) {
        rl_random random = rl_random_stream(3, (uint64_t)trial);
        const rl_mat3 frame = rl_body_axes(random_rotation(&random));
        rl_surface surface = {0};
        draw_tube(&surface, rl_vec(0, 0, 0), rl_vec(10, 0, 0), 1, 24, CAPPED);
        draw_tube(&surface, rl_vec(starts[trial % 4], 0, 0), rl_vec(15, 0, 0), 1, 24, CAPPED);
        if (trial >= 4)
            set_askew(&surface, &frame);
        rl_diagnosis found = repaired(&surface, NULL, 0);
        NEAR(found.volume / (15 * polygon_area(1, 24)), 1, 1e-5);
        NEAR(found.area / (2 * polygon_area(1, 24) + 15 * 48 * sin(M_PI / 24)), 1, 1e-4);
        CHECK(found.defects[RL_OVERLAP].count == 2 && count_ends(&found) == 2);
    }
}

TEST(an_end_that_two_solids_share_is_one_cap) {
    for (int trial = 0; trial < 8; trial++) {
        rl_random random = rl_random_stream(4, (uint64_t)trial);
        const rl_mat3 frame = rl_body_axes(random_rotation(&random));
        rl_surface surface = {0};
        draw_box(&surface, rl_vec(0, 0, 0), rl_vec(20, 2, 3));
        draw_box(&surface, rl_vec(0, trial % 2 ? 2 : 1.3, 0), rl_vec(20, 3, 3));
        set_askew(&surface, &frame);
        rl_diagnosis found = repaired(&surface, NULL, 0);
        for (size_t c = 0; c < found.caps.count; c++)
            if (found.caps.items[c].certain)
                NEAR(found.caps.items[c].area, 9, 1e-3);
        CHECK(count_ends(&found) == 2);
    }
}

TEST(what_does_not_overlap_keeps_its_triangles) {
    rl_surface surface = {0};
    draw_box(&surface, rl_vec(0, 0, 0), rl_vec(20, 4, 4));
    draw_box(&surface, rl_vec(0, 4.002, 0), rl_vec(20, 8, 4)); /* a hair beside it */
    draw_box(&surface, rl_vec(0, -4, -4), rl_vec(20, 0, 0));   /* sharing an edge */
    draw_box(&surface, rl_vec(5, 1, 1), rl_vec(7, 3, 3));
    turn_inside_out(&surface, 36);
    rl_triangle before[48];
    memcpy(before, surface.items, sizeof before);
    rl_diagnosis found;
    OK(rl_surface_repair(&surface, (rl_hints){0}, &found));
    CHECK(surface.count == 48 && found.defects[RL_OVERLAP].count == 0);
    for (int n = 0; n < 3 * 48; n++)
        CHECK(rl_norm(rl_sub(surface.items[n / 3].corner[n % 3], before[n / 3].corner[n % 3])) ==
              0);
    NEAR(found.volume, 80 * (4 + 3.998 + 4) - 8, 1e-9);
    rl_caps_free(&found.caps);
    free(surface.items);
}

TEST(a_pillar_is_an_obstacle_and_a_branch_is_not) {
    static const struct {
        double from, to;
        bool inwards, pointed_at, obstacle;
    } rods[] = {{0, 4, false, false, true},    {-0.3, 4.3, false, false, true},
                {-1, 5, true, false, true},    {-6, 10, true, false, true},
                {-6, 10, false, false, false}, {2, 12, true, false, false},
                {0.5, 5, true, true, false}};
    for (size_t r = 0; r < RL_COUNT(rods); r++) {
        const rl_vec3 tip = rl_vec(10, 2, rods[r].to);
        rl_surface surface = {0};
        draw_box(&surface, rl_vec(0, 0, 0), rl_vec(20, 4, 4));
        draw_tube(&surface, rl_vec(10, 2, rods[r].from), tip, 0.5, 20, CAPPED);
        if (rods[r].inwards)
            turn_inside_out(&surface, 12);
        rl_diagnosis found = repaired(&surface, &tip, rods[r].pointed_at);
        const double outside = rods[r].to - 4 + rl_max(-rods[r].from, 0);
        NEAR(found.volume, 320 + polygon_area(0.5, 20) * (rods[r].obstacle ? -4 : outside), 1e-4);
        CHECK(found.defects[RL_SOLID_IN_WALL].count == rods[r].obstacle);
        CHECK(found.defects[RL_OVERLAP].count == 2 * !rods[r].obstacle);
        rl_caps_free(&found.caps);
    }
}

TEST(solids_in_the_fluid_stay_solid_where_they_or_the_vessels_overlap) {
    rl_surface surface = {0};
    draw_box(&surface, rl_vec(0, 0, 0), rl_vec(12, 4, 4));
    draw_box(&surface, rl_vec(10, 0, 0), rl_vec(20, 4, 4));
    draw_box(&surface, rl_vec(9, 1, 1), rl_vec(13, 2, 2)); /* in neither alone */
    draw_box(&surface, rl_vec(2, 1, 1), rl_vec(4, 3, 3));
    draw_box(&surface, rl_vec(3, 2, 1), rl_vec(6, 3, 3));
    rl_diagnosis found = repaired(&surface, NULL, 0);
    NEAR(found.volume, 320 - 4 - 12, 1e-4);
    rl_caps_free(&found.caps);
}

TEST(a_fold_is_noted_and_left) {
    for (int lifted = 0; lifted < 2; lifted++) {
        station outline[13] = {[12] = {10, 0}};
        for (int n = 0; n <= 10; n++)
            outline[n + 1] = (station){n, 1};
        rl_surface surface = {0};
        draw_turned(&surface, rl_vec(0, 0, 0), rl_vec(1, 0, 0), 20, outline, 13);
        for (size_t n = 0; n < 3 * surface.count; n++)
            if (rl_norm(rl_sub(surface.items[n / 3].corner[n % 3], rl_vec(4, 1, 0))) < 1e-9)
                surface.items[n / 3].corner[n % 3] = rl_vec(5.2, 1 + 0.01 * lifted, 0);
        const size_t count = surface.count;
        rl_diagnosis found;
        OK(rl_surface_repair(&surface, (rl_hints){0}, &found));
        CHECK(found.defects[RL_FOLDED].count > 0 && surface.count == count);
        CHECK(rl_norm(rl_sub(found.defects[RL_FOLDED].place, rl_vec(5, 1, 0))) < 1);
        CHECK(count_ends(&found) == 2);
        free(surface.items);
    }
}

/* A ring of a turn and a quarter fills the same space as a ring of one turn. */
TEST(a_tube_that_runs_into_itself_is_united) {
    enum { STEPS = 40, SIDES = 16 };
    station outline[STEPS + 3] = {[STEPS + 2] = {STEPS, 0}};
    for (int n = 0; n <= STEPS; n++)
        outline[n + 1] = (station){n, 1};
    rl_surface surface = {0};
    draw_turned(&surface, rl_vec(0, 0, 0), rl_vec(1, 0, 0), SIDES, outline, STEPS + 3);
    for (size_t n = 0; n < 3 * surface.count; n++) {
        rl_vec3 *p = &surface.items[n / 3].corner[n % 3];
        const double angle = 2.5 * M_PI * p->x / STEPS;
        *p = rl_vec((5 + p->y) * sin(angle), (5 + p->y) * cos(angle), p->z + 1e-3 * p->x);
    }
    rl_diagnosis found = repaired(&surface, NULL, 0);
    NEAR(found.volume / (32 * 5 * sin(M_PI / 16) * polygon_area(1, SIDES)), 1, 0.01);
    CHECK(found.defects[RL_OVERLAP].count == 1 && found.defects[RL_FOLDED].count > 0);
    rl_caps_free(&found.caps);
}

/* Klein's bottle, in the form of a figure of eight, has no inside to unite. */
TEST(a_shell_with_one_side_is_refused_where_it_crosses_another) {
    enum { STEPS = 12 };
    rl_vec3 p[STEPS + 1][STEPS];
    for (int n = 0; n < STEPS * STEPS; n++) {
        const int i = n / STEPS, j = n % STEPS;
        const double u = 2 * M_PI * i / STEPS, v = 2 * M_PI * (j + 0.5) / STEPS;
        const double radius = 4 + cos(u / 2) * sin(v) - sin(u / 2) * sin(2 * v);
        p[i][j] =
            rl_vec(radius * cos(u), radius * sin(u), sin(u / 2) * sin(v) + cos(u / 2) * sin(2 * v));
    }
    for (int j = 0; j < STEPS; j++)
        p[STEPS][j] = p[0][STEPS - 1 - j];
    rl_surface surface = {0};
    for (int n = 0; n < STEPS * STEPS; n++) {
        const int i = n / STEPS, j = n % STEPS, next = (j + 1) % STEPS;
        OK(rl_surface_add_quad(&surface, p[i][j], p[i + 1][j], p[i + 1][next], p[i][next]));
    }
    draw_box(&surface, rl_vec(0.1, -9, -3), rl_vec(20, 9, 3));
    rl_diagnosis found;
    REFUSED(rl_surface_repair(&surface, (rl_hints){0}, &found), "cannot be united soundly near (");
    rl_caps_free(&found.caps);
    free(surface.items);
}

TESTS(T(boxes_on_a_grid_unite_exactly), T(askew_tubes_unite_and_keep_their_ends),
      T(equal_tubes_cross_as_steinmetz_found),
      T(open_tubes_that_start_at_one_point_unite_as_capped_ones_do),
      T(solids_may_be_mixed_up_in_the_file), T(tubes_in_line_become_one),
      T(an_end_that_two_solids_share_is_one_cap), T(what_does_not_overlap_keeps_its_triangles),
      T(a_pillar_is_an_obstacle_and_a_branch_is_not),
      T(solids_in_the_fluid_stay_solid_where_they_or_the_vessels_overlap),
      T(a_fold_is_noted_and_left), T(a_tube_that_runs_into_itself_is_united),
      T(a_shell_with_one_side_is_refused_where_it_crosses_another))
