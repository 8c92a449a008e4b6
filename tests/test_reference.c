/* The point models against trajectories that SciPy integrated to 1e-11, in ../shared/reference. */
#include "support.h"

#include <stdio.h>
#include <unistd.h>

static const char TRAJECTORIES[] = "../shared/reference/morphology.csv";

/* The exit status that CTest shows as a skipped test. */
enum { SKIPPED = 77 };

typedef struct {
    const char *name;
    double gradient[9];
    double lambda[3],
        degrees;    /* with the middle one along z, or along x, y and z if the angle is NaN */
    double turning; /* of the gradient about z, in rad/s */
} reference_case;

static const reference_case CASES[] = {
    {"a_shear_40000", {0, 4e4}, {2, 1, 0.5}, 90},
    {"b_shear_1e6", {0, 1e6}, {2, 1, 0.5}, 90},
    {"c_rotating_m1", {0, 14021}, {2, 1, 0.5}, 90, -1},
    {"c_rotating_0", {0, 14021}, {2, 1, 0.5}, 90},
    {"c_rotating_p1", {0, 14021}, {2, 1, 0.5}, 90, 1},
    {"d_relaxation", {0}, {10, 0.4, 0.25}, 30},
    {"e_planar_ext", {2000, 0, 0, 0, -2000}, {1, 1, 1}},
    {"e_uniaxial_ext", {2000, 0, 0, 0, -1000, 0, 0, 0, -1000}, {1, 1, 1}},
    {"f1_general", {3000, 8000, -2000, 1000, -1000, 4000, 2500, -1500, -2000}, {1, 1, 1}},
    {"f2_general", {-1500, 20000, 3000, -500, 2500, -6000, 1000, 2000, -1000}, {2, 1, 0.5}, NAN},
    {"g_sinusoidal", {0, 4e4}, {2, 1, 0.5}, 0},
    {"h_pulse", {0, 1e5}, {1, 1, 1}},
    {"i_tumbling", {0, 1500, 0, -1000}, {4, 1, 0.25}, 0},
    {"j_vortex_stretch", {-1000, -500, 0, 500, -1000, 0, 0, 0, 2000}, {1, 0.5, 2}, NAN},
    {"k_rigid_rotation", {0, -100, 0, 100}, {2, 1, 0.5}, 0}};

static void advance(const reference_case *c, rl_point *point, double from, double to) {
    const bool varies = c->turning != 0 || strchr("gh", c->name[0]);
    const int pieces = varies ? (int)ceil((to - from) / (c->turning != 0 ? 1e-3 : 2e-5) - 1e-6) : 1;
    for (int piece = 0; piece < pieces; piece++) {
        const double time = from + (piece + 0.5) * (to - from) / pieces, angle = c->turning * time;
        const double scale = c->name[0] == 'g'   ? sin(10 * M_PI * time)
                             : c->name[0] == 'h' ? time >= 0.01 && time < 0.06
                                                 : 1;
        const double along[] = {cos(angle), sin(angle), 0}, across[] = {-sin(angle), cos(angle), 0};
        double gradient[9];
        for (int k = 0; k < 9; k++)
            gradient[k] = c->turning != 0 ? c->gradient[1] * along[k / 3] * across[k % 3]
                                          : scale * c->gradient[k];
        OK(rl_point_advance(point, gradient, (to - from) / pieces));
    }
}

/* In tumbling, the tank-treading model keeps the stretch along the axis of spin, where the paper
 * drops it. It is therefore held to the full model's rows in that case. */
static double worst_error(FILE *file, const reference_case *c, const char *model) {
    const char *rows = strcmp(model, "tank_treading") != 0 ? model
                       : c->name[0] == 'j'                 ? "full"
                                                           : "ttm";
    const double cosine = cos(c->degrees * M_PI / 180), sine = sin(c->degrees * M_PI / 180);
    const rl_path prefix = rl_path_format("%s,%s,", c->name, rows);
    rl_point *point;
    OK(rl_point_create(model, "zhang", 3.5e-3, &point));
    OK(rl_point_reset(point, c->lambda,
                      isnan(c->degrees) ? (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}
                                        : (double[]){cosine, sine, 0, 0, 0, 1, -sine, cosine, 0}));
    double worst = 0, now = 0;
    rewind(file);
    for (char line[256]; fgets(line, sizeof line, file);) {
        if (strncmp(line, prefix.text, strlen(prefix.text)) != 0)
            continue;
        const double time = strtod(line + strlen(prefix.text), NULL),
                     expected = strtod(strrchr(line, ',') + 1, NULL);
        advance(c, point, now, time);
        now = time;
        const double error =
            fabs(rl_point_effective_shear(point) - expected) / rl_max(expected, 1e-3);
        worst = error <= worst ? worst : error;
    }
    CHECK(now > 0);
    rl_point_destroy(point);
    if (!(worst < 1e-3))
        print_message("%s, %s: %g\n", c->name, model, worst);
    return worst;
}

TEST(every_case_is_met_by_every_model) {
    FILE *file = fopen(in_source(TRAJECTORIES).text, "r");
    CHECK(file);
    double worst[3] = {0};
    for (size_t n = 0; n < 3 * RL_COUNT(CASES); n++) {
        const double error = worst_error(file, &CASES[n / 3], rl_morphology_names[n % 3]);
        CHECK(isfinite(error));
        worst[n % 3] = rl_max(error, worst[n % 3]);
    }
    fclose(file);
    for (int m = 0; m < 3; m++)
        MEASURED(rl_path_format("worst error of G_eff, %s", rl_morphology_names[m]).text, worst[m],
                 0, 1e-3);
}

static int skip_all(const char *reason) {
    printf("skipped: %s\n", reason);
    return SKIPPED;
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {T(every_case_is_met_by_every_model)};
    if (access(in_source(TRAJECTORIES).text, F_OK) != 0)
        return skip_all("the reference trajectories are not distributed, and are not here");
    if (getenv("ROULEAU_SANITIZED"))
        return skip_all("too slow under the sanitizers");
    begin_tests(argc, argv);
    return end_tests(cmocka_run_group_tests(tests, NULL, NULL));
}
