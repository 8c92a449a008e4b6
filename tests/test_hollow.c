/* Walls that are drawn with their thickness. */
#include "drawing.h"

enum { SIDES = 32 };

static const rl_vec3 ORIGIN = {{0, 0, 0}}, ALONG_X = {{1, 0, 0}};
static const rl_vec3 IN_BORE[] = {{{0, 0, 0}}, {{20, 0, 0}}};
static const rl_vec3 IN_ANNULUS[] = {{{0, 2.5, 0}}, {{20, 0, -2.5}}};

static rl_diagnosis at_first_look(rl_surface *surface) {
    rl_diagnosis diagnosis;
    OK(rl_surface_repair_unguided(surface, &diagnosis));
    check_closed(surface);
    free(surface->items);
    *surface = (rl_surface){0};
    return diagnosis;
}

static void check_lumen(rl_diagnosis found, double volume, double tolerance, int ends) {
    NEAR(found.volume / volume, 1, tolerance);
    CHECK(found.defects[RL_HOLLOW].count == 1);
    CHECK(count_ends(&found) == ends);
}

static void check_no_lumen(rl_diagnosis found, double volume, int noted) {
    NEAR(found.volume / volume, 1, 1e-5);
    CHECK(found.defects[RL_HOLLOW].count == 0 && found.defects[RL_HOLLOW_KEPT].count == noted);
    rl_caps_free(&found.caps);
}

static rl_surface *pipe_of(rl_surface *surface, int shells) {
    static const station outline[] = {{0, 2}, {0, 3}, {20, 3}, {20, 2}, {0, 2}};
    if (shells == 1) {
        draw_turned(surface, ORIGIN, ALONG_X, SIDES, outline, RL_COUNT(outline));
    } else {
        draw_tube(surface, IN_BORE[0], IN_BORE[1], 2, SIDES, OPEN);
        draw_tube(surface, IN_BORE[0], IN_BORE[1], 3, SIDES + 5, OPEN);
    }
    return surface;
}

TEST(near_chooses_between_bore_and_annulus) {
    const rl_vec3 before_bore[] = {{{-1, 0.3, 0}}, {{19, 0, 1}}};
    const double bore = 20 * polygon_area(2, SIDES);
    for (int shells = 1; shells <= 2; shells++) {
        const double annulus = 20 * polygon_area(3, SIDES + 5 * (shells - 1)) - bore;
        rl_surface s = {0};
        check_lumen(repaired(pipe_of(&s, shells), IN_BORE, 2), bore, 1e-9, 2);
        check_lumen(repaired(pipe_of(&s, shells), before_bore, 2), bore, 1e-9, 2);
        check_lumen(at_first_look(pipe_of(&s, shells)), bore, 1e-9, 2);
        check_no_lumen(repaired(pipe_of(&s, shells), IN_ANNULUS, 2), annulus, 0);
        check_no_lumen(repaired(pipe_of(&s, shells), NULL, 0), annulus, 1);
        rl_diagnosis body;
        OK(rl_surface_repair_body(pipe_of(&s, shells), &body));
        check_no_lumen(body, annulus, 0);
        free(s.items);
    }
}

TEST(shells_need_not_end_together) {
    for (int longer = -1; longer <= 1; longer += 2) {
        rl_surface s = {0};
        draw_tube(&s, rl_vec(-longer, 0, 0), rl_vec(20 + longer, 0, 0), 2, SIDES, OPEN);
        draw_tube(&s, IN_BORE[0], IN_BORE[1], 3, SIDES, OPEN);
        check_lumen(repaired(&s, IN_BORE, 2), (20 + 2 * longer) * polygon_area(2, SIDES), 1e-9, 2);
    }
}

/* A flange, a chamfer, and a bore that steps down. The lumen begins behind the chamfer. */
TEST(a_fitting_gives_its_whole_bore) {
    static const station outline[] = {{0, 2.3}, {0, 6},  {1, 6},  {1, 3},   {20, 3},
                                      {20, 1},  {12, 1}, {12, 2}, {0.3, 2}, {0, 2.3}};
    rl_surface s = {0};
    draw_turned(&s, ORIGIN, ALONG_X, SIDES, outline, RL_COUNT(outline));
    check_lumen(repaired(&s, IN_BORE, 2),
                11.7 * polygon_area(2, SIDES) + 8 * polygon_area(1, SIDES), 1e-9, 2);
}

TEST(a_bend_with_rounded_lips_gives_its_bore) {
    enum { LIP = 12, STEPS = 20 };
    station outline[2 * (LIP + STEPS) + 1];
    for (int n = 0; n < LIP + STEPS; n++) {
        const double angle = M_PI * rl_imin(n, LIP) / LIP;
        outline[n] = (station){rl_imax(n - LIP, 0) - 0.5 * sin(angle), 2.5 - 0.5 * cos(angle)};
        outline[n + LIP + STEPS] = (station){STEPS - outline[n].along, 5 - outline[n].radius};
    }
    outline[RL_COUNT(outline) - 1] = outline[0];
    rl_random random = rl_random_stream(6, 0);
    const rl_mat3 frame = rl_body_axes(random_rotation(&random));
    const rl_vec3 mouths[] = {rl_apply(&frame, rl_vec(0, 10, 0)),
                              rl_apply(&frame, rl_vec(10 * sin(2), 10 * cos(2), 0))};
    for (int guided = 0; guided < 2; guided++) {
        rl_surface s = {0};
        draw_turned(&s, ORIGIN, ALONG_X, SIDES, outline, RL_COUNT(outline));
        for (size_t n = 0; n < 3 * s.count; n++) {
            rl_vec3 *p = &s.items[n / 3].corner[n % 3];
            *p = rl_vec((10 + p->y) * sin(p->x / 10), (10 + p->y) * cos(p->x / 10), p->z);
        }
        set_askew(&s, &frame);
        check_lumen(guided ? repaired(&s, mouths, 2) : at_first_look(&s),
                    20 * polygon_area(2, SIDES), 0.04, 2);
    }
}

/* The pipe is made by cutting one T out of another. */
TEST(a_branched_pipe_gives_its_bore) {
    const rl_vec3 mouths[] = {{{0, 0, 0}}, {{20, 0, 0}}, {{13, 9, 0}}}, root = {{10, 0, 0}};
    double volume = 0;
    rl_surface both = {0};
    for (int inner = 0; inner < 2; inner++) {
        rl_surface tee = {0};
        rl_diagnosis found;
        draw_tube(&tee, mouths[0], mouths[1], 3 - inner, SIDES, CAPPED);
        draw_tube(&tee, root, mouths[2], 2.5 - inner, SIDES, CAPPED);
        OK(rl_surface_repair_body(&tee, &found));
        rl_caps_free(&found.caps);
        volume = found.volume;
        for (size_t t = 0; t < tee.count; t++)
            OK(RL_APPEND(both, tee.items[t]));
        free(tee.items);
    }
    rl_diagnosis pipe;
    OK(rl_surface_repair_body(&both, &pipe));
    rl_caps_free(&pipe.caps);
    CHECK(pipe.defects[RL_SOLID_IN_WALL].count == 1);
    rl_surface copy = {0};
    for (size_t t = 0; t < both.count; t++)
        OK(RL_APPEND(copy, both.items[t]));
    check_lumen(repaired(&both, mouths, 3), volume, 1e-4, 3);
    check_lumen(at_first_look(&copy), volume, 1e-4, 3);
}

TEST(a_pillar_or_a_core_is_no_lumen) {
    rl_surface s = {0};
    for (int guided = 0; guided < 2; guided++) {
        draw_box(&s, rl_vec(0, -3, -3), rl_vec(20, 3, 3));
        draw_tube(&s, rl_vec(10, 0, -3), rl_vec(10, 0, 3), 1, SIDES, CAPPED);
        check_no_lumen(guided ? repaired(&s, IN_BORE, 2) : at_first_look(&s),
                       720 - 6 * polygon_area(1, SIDES), 0);
        draw_box(&s, rl_vec(0, -3, -3), rl_vec(20, 3, 3));
        draw_tube(&s, rl_vec(1, 0, 0), rl_vec(19, 0, 0), 2, SIDES, CAPPED);
        check_no_lumen(guided ? repaired(&s, IN_BORE, 2) : at_first_look(&s),
                       720 - 18 * polygon_area(2, SIDES), 0);
    }
}

TESTS(T(near_chooses_between_bore_and_annulus), T(shells_need_not_end_together),
      T(a_fitting_gives_its_whole_bore), T(a_bend_with_rounded_lips_gives_its_bore),
      T(a_branched_pipe_gives_its_bore), T(a_pillar_or_a_core_is_no_lumen))
