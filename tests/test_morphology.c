/* Cells that are nearly spheres, whose axes turn far faster than the flow does, against fine steps
 * of the equations for the whole tensor S. */
#include "support.h"

static const double F1 = RL_RECOVERY_RATE, F2 = RL_STRAIN_RESPONSE;

/* Of a point, and of the field and its tracers. */
static const double TOLERANCES[] = {1e-3, 1e-2};

static const rl_mat3 IDENTITY = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

static rl_mat3 sum(double p, rl_mat3 a, double q, rl_mat3 b) {
    for (int i = 0; i < 3; i++)
        a.row[i] = rl_add_scaled(rl_scale(p, a.row[i]), q, b.row[i]);
    return a;
}

/* a b^T */
static rl_mat3 product(rl_mat3 a, rl_mat3 b) {
    for (int i = 0; i < 3; i++)
        a.row[i] = rl_apply(&b, a.row[i]);
    return a;
}

/* In descending order, by the cubic's trigonometric solution. */
static rl_vec3 eigenvalues(rl_mat3 s) {
    const double mean = (s.row[0].x + s.row[1].y + s.row[2].z) / 3;
    const rl_mat3 d = sum(1, s, -mean, IDENTITY);
    const double size = rl_mat3_norm(&d) / sqrt(6);
    if (size == 0)
        return rl_vec(mean, mean, mean);
    const double cosine = rl_dot(d.row[0], rl_cross(d.row[1], d.row[2])) / (2 * rl_cube(size));
    const double angle = acos(rl_clamp(cosine, -1, 1)) / 3;
    return rl_vec(mean + 2 * size * cos(angle), mean + 2 * size * cos(angle - 2 * M_PI / 3),
                  mean + 2 * size * cos(angle + 2 * M_PI / 3));
}

static double effective_shear(rl_mat3 s) {
    const rl_vec3 l = eigenvalues(s);
    return F1 / F2 * (l.x - l.z) / (2 * sqrt(l.x * l.z));
}

static double harmonic_mean(rl_vec3 l) {
    return 3 / (1 / l.x + 1 / l.y + 1 / l.z);
}

/* Dirkes, Key and Behr (2024), eq. 18, with f3 = f2. */
static rl_mat3 simplified_rate(rl_mat3 s, rl_mat3 gradient) {
    const rl_mat3 drawn = sum(F2, product(gradient, s), F2, product(s, gradient));
    return sum(1, drawn, -F1, sum(1, s, -harmonic_mean(eigenvalues(s)), IDENTITY));
}

static rl_mat3 simplified_after(rl_mat3 s, rl_mat3 gradient, double time) {
    enum { STEPS = 400 };
    for (int step = 0; step < STEPS; step++) {
        const rl_mat3 middle = sum(1, s, time / STEPS / 2, simplified_rate(s, gradient));
        s = sum(1, s, time / STEPS, simplified_rate(middle, gradient));
    }
    return s;
}

/* Their eq. 8: the axes turn as those of F S F^T do, with F = exp(gradient dt), and the eigenvalues
 * follow a share f2 of its stretch. The new S is the parabola in F S F^T that has those. */
static rl_mat3 full_after(rl_mat3 s, rl_mat3 gradient, double time) {
    const double strain_a_step = 1e-3;
    const int steps = 100 + (int)(time * rl_mat3_norm(&gradient) / strain_a_step);
    const rl_mat3 move = sum(time / steps, gradient, 0, gradient);
    const rl_mat3 f =
        sum(1, sum(1, IDENTITY, 1, move), 0.5, product(move, product(IDENTITY, move)));
    for (int step = 0; step < steps; step++) {
        const rl_mat3 drawn = product(product(f, s), f);
        const rl_vec3 m = eigenvalues(drawn);
        rl_vec3 l = eigenvalues(s);
        const double g = harmonic_mean(l);
        for (int k = 0; k < 3; k++)
            l.at[k] *= exp(F2 * log(m.at[k] / l.at[k]) - F1 * time / steps * (1 - g / l.at[k]));
        const double slope = (l.x - l.y) / (m.x - m.y),
                     bend = (slope - (l.y - l.z) / (m.y - m.z)) / (m.x - m.z);
        const rl_mat3 first = sum(1, drawn, -m.x, IDENTITY), second = sum(1, drawn, -m.y, IDENTITY);
        s = sum(l.x, IDENTITY, 1, sum(slope, first, bend, product(first, second)));
        s = sum(0.5, s, 0.5, product(IDENTITY, s));
    }
    return s;
}

typedef struct {
    rl_mat3 gradient;
    double time;
} exposure;

/* Of G_eff, after each exposure in turn, by the queue that tracers, cells and pathlines use. */
static double worst_error(rl_morphology morphology, double tolerance, const exposure *path,
                          int count) {
    rl_damage_model model = rl_damage_model_with(morphology, &rl_laws[RL_ZHANG], 3.5e-3);
    model.tolerance = tolerance;
    rl_damage_queue queue = {.model = &model, .isa = rl_isa_best()};
    double point[RL_MOST_COMPONENTS] = {0}, worst = 0;
    rl_mat3 s = IDENTITY;
    for (const exposure *e = path; e < path + count; e++) {
        rl_damage_queue_add(&queue, &e->gradient, e->time, point);
        rl_damage_queue_flush(&queue);
        if (morphology == RL_SIMPLIFIED)
            s = simplified_after(s, e->gradient, e->time);
        else
            s = full_after(s, e->gradient, e->time);
        const double found =
                         rl_effective_shear(&model, point[RL_LOG_LAMBDA1], point[RL_LOG_LAMBDA3]),
                     error = fabs(found / effective_shear(s) - 1);
        CHECK(isfinite(error));
        worst = rl_max(error, worst);
    }
    return worst;
}

/* With no divergence, and elements of up to about `rate`. */
static rl_mat3 random_gradient(rl_random *random, double rate) {
    rl_mat3 gradient;
    for (int i = 0; i < 3; i++)
        gradient.row[i] = rl_scale(rate, random_vector(random));
    gradient.row[2].z = -gradient.row[0].x - gradient.row[1].y;
    return gradient;
}

static void report(const char *what, rl_morphology morphology, double tolerance, double error,
                   double allowed) {
    const rl_path label = rl_path_format("error of G_eff %s, %s, tolerance %g", what,
                                         rl_morphology_names[morphology], tolerance);
    MEASURED(label.text, error, 0, allowed);
}

TEST(every_model_leaves_a_sphere_rightly) {
    for (size_t t = 0; t < RL_COUNT(TOLERANCES); t++)
        for (rl_morphology m = RL_TANK_TREADING; m <= RL_SIMPLIFIED; m++) {
            rl_random random = rl_random_stream(1, 0);
            double worst = 0;
            for (int n = 0; n < 30; n++) {
                const exposure e = {random_gradient(&random, n < 15 ? 300 : 6000),
                                    pow(10, -3 - n % 5)};
                worst = rl_max(worst_error(m, TOLERANCES[t], &e, 1), worst);
            }
            report("from a sphere", m, TOLERANCES[t], worst, TOLERANCES[t] / 5);
        }
}

/* The tank-treading model has no memory of its axes, and so is not held to this. */
TEST(a_slight_distortion_turns_rightly_into_a_new_flow) {
    for (size_t t = 0; t < RL_COUNT(TOLERANCES); t++)
        for (rl_morphology m = RL_FULL; m <= RL_SIMPLIFIED; m++) {
            rl_random random = rl_random_stream(2, 0);
            double worst = 0;
            for (int n = 0; n < 20; n++) {
                exposure path[4];
                for (size_t e = 0; e < RL_COUNT(path); e++) {
                    path[e].gradient = random_gradient(&random, pow(10, uniform(&random, 2, 4)));
                    path[e].time = pow(10, uniform(&random, -5, -3));
                }
                worst = rl_max(worst_error(m, TOLERANCES[t], path, RL_COUNT(path)), worst);
            }
            report("in a changing flow", m, TOLERANCES[t], worst, 1.5 * TOLERANCES[t]);
        }
}

TESTS(T(every_model_leaves_a_sphere_rightly), T(a_slight_distortion_turns_rightly_into_a_new_flow))
