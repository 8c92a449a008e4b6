#include "damage/orientation.h"

/* Lets GCC call the C library's vector forms. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((simd("notinbranch"))) double exp(double);
__attribute__((simd("notinbranch"))) double log(double);
__attribute__((simd("notinbranch"))) float expf(float);
#endif

#define REAL_EXP(x) _Generic((x), float : expf, default : exp)(x)

enum { STRAIN_SWEEPS = 2, AXES_SWEEPS = 5, UNDAMPED_SWEEPS = 12, MOST_SWEEPS = 40 };

/* In radians over the tolerance: the turn that a step aims at, the most that the first step could
 * make, and the most that the shortest one could. */
static const double USUAL_TURN = 10, FIRST_TURN = 5, SHORTEST_TURN = 1;

/* The most that a step shortens and lengthens from one to the next. */
static const double MOST_SHORTENING = 0.3, MOST_LENGTHENING = 2;

/* Of its distortion: what the flow must add to a near sphere to give it new axes. The closest two
 * differ by at most half of it, and a strain draws them apart at twice its rate. */
static const double TURNING_SHARE = 0.25;

/* A sphere gets new axes in no time. It is given this share of a whole step, so that its first one,
 * whose axes are wrong, makes less than the tolerance of the distortion. */
static const double SPHERE_SHARE = 0.1;

typedef struct {
    rl_frames f;
    double logs[3][RL_BATCH]; /* of the eigenvalues along the axes, which need not stay in order */
    rl_real stretch[3][RL_BATCH]; /* its mean over the step */
    /* In seconds: what is left, the step in hand, and its limits for the shape and for the axes. */
    double remaining[RL_BATCH], step[RL_BATCH], longest[RL_BATCH], longest_turn[RL_BATCH];
    double sphere_time[RL_BATCH]; /* the turning time that a sphere is given */
    double shear_rate[RL_BATCH];  /* by the model's measure */
    double strain_rate[RL_BATCH]; /* sqrt(2 E:E) */
    double speed[RL_BATCH];       /* the size of the whole gradient */
} work;

static void split_gradient(double gradient[3][3][RL_BATCH], rl_frames *f) {
    RL_EACH_LANE(n) {
        /* A lattice's velocity is not quite free of divergence, and the cell's volume must be. */
        const double mean = (gradient[0][0][n] + gradient[1][1][n] + gradient[2][2][n]) / 3;
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            const int i = (k + 1) % 3, j = (k + 2) % 3;
            f->stretch[k][n] = (rl_real)(gradient[k][k][n] - mean);
            f->shear[k][n] = (rl_real)(gradient[i][j][n] + gradient[j][i][n]) / 2;
            f->spin[k][n] = (rl_real)(gradient[i][j][n] - gradient[j][i][n]) / 2;
        }
    }
}

RL_INLINE rl_real squares(rl_real values[3][RL_BATCH], int n) {
    return rl_real_square(values[0][n]) + rl_real_square(values[1][n]) +
           rl_real_square(values[2][n]);
}

/* Fills the unused lanes with cells at rest, and works out what holds for all the steps. */
static void begin(const rl_damage_model *model, rl_damage_batch *batch, work *w) {
    const int components = rl_component_count(model);
    for (int n = batch->count; n < RL_BATCH; n++) {
        for (int k = 0; k < 9; k++)
            batch->gradient[k / 3][k % 3][n] = 0;
        for (int k = 0; k < components; k++)
            batch->state[k][n] = 0;
        batch->time[n] = 0;
    }
    split_gradient(batch->gradient, &w->f);
    const rl_damage_model m = {.morphology = model->morphology,
                               .measure = model->measure,
                               .f1 = model->f1,
                               .f2 = model->f2,
                               .tolerance = model->tolerance};
    RL_EACH_LANE(n) {
        w->strain_rate[n] =
            rl_scalar_shear(RL_SECOND_INVARIANT, squares(w->f.stretch, n), squares(w->f.shear, n));
        w->shear_rate[n] =
            rl_scalar_shear(m.measure, squares(w->f.stretch, n), squares(w->f.shear, n));
        w->speed[n] = w->strain_rate[n] + 2 * rl_real_sqrt(squares(w->f.spin, n)) + 1e-30;
        w->remaining[n] = w->longest_turn[n] = batch->time[n];
        w->longest[n] =
            rl_max(m.tolerance / (m.f1 + m.f2 * w->strain_rate[n]), 1e-9 * batch->time[n]);
        w->logs[0][n] = batch->state[RL_LOG_LAMBDA1][n];
        w->logs[2][n] = batch->state[RL_LOG_LAMBDA3][n];
        w->logs[1][n] = -w->logs[0][n] - w->logs[2][n];
        w->f.scale[n] = (rl_real)w->strain_rate[n];
        w->f.turning[n] = 1;
        w->f.change[n] = 0;
    }
}

/* Finds the axes of the stored tensor, and puts the flow into them. */
static void load_axes(double tensor[RL_TENSOR_COMPONENTS][RL_BATCH], rl_damage_batch *batch,
                      work *w) {
    rl_frames *f = &w->f;
    double turned[3][3][RL_BATCH];
    RL_EACH_LANE(n) {
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            f->stretch[k][n] = (rl_real)(k < 2 ? tensor[k][n] : -tensor[0][n] - tensor[1][n]);
            f->shear[k][n] = (rl_real)tensor[2 + k][n];
            f->axes[k][k][n] = 1;
            f->axes[k][(k + 1) % 3][n] = f->axes[k][(k + 2) % 3][n] = 0;
        }
        f->scale[n] = (rl_real)w->logs[0][n];
    }
    for (int pass = 0; pass < AXES_SWEEPS; pass++)
        rl_balance(f, RL_ALL_PACKS, 0, false, true);
    for (int k = 0; k < 9; k++) {
        RL_EACH_LANE(n) {
            double sum = 0;
            RL_UNROLL
            for (int a = 0; a < 9; a++)
                sum += f->axes[k / 3][a / 3][n] * batch->gradient[a / 3][a % 3][n] *
                       f->axes[k % 3][a % 3][n];
            turned[k / 3][k % 3][n] = sum;
        }
    }
    split_gradient(turned, f);
    RL_EACH_LANE(n) {
        f->scale[n] = (rl_real)w->strain_rate[n];
    }
}

static void store_axes(const work *w, double tensor[RL_TENSOR_COMPONENTS][RL_BATCH]) {
    static const int rows[] = {0, 1, 1, 2, 0}, columns[] = {0, 1, 2, 0, 1};
    for (int k = 0; k < RL_TENSOR_COMPONENTS; k++) {
        RL_EACH_LANE(n) {
            tensor[k][n] = 0;
            RL_UNROLL
            for (int a = 0; a < 3; a++)
                tensor[k][n] +=
                    w->logs[a][n] * w->f.axes[a][rows[k]][n] * w->f.axes[a][columns[k]][n];
        }
    }
}

/* The tank-treading model. Returns the number of lanes that did not settle. */
static int settle(const rl_damage_model *model, work *w) {
    rl_frames *f = &w->f;
    const rl_real spin_weight = (rl_real)(model->f3 / model->f2),
                  settled = (rl_real)model->tolerance / 10;
    int turning = 0;
    unsigned packs = RL_ALL_PACKS;
    RL_EACH_LANE(n) {
        f->turning[n] = w->step[n] > 0 ? 1 : 0;
    }
    for (int pass = 0; pass < MOST_SWEEPS && packs; pass++) {
        memset(f->change, 0, sizeof f->change);
        if (pass < UNDAMPED_SWEEPS)
            rl_balance(f, packs, spin_weight, false, false);
        else
            rl_balance(f, packs, spin_weight, true, false);
        turning = 0;
        for (int pack = 0; pack < RL_BATCH / RL_PACK; pack++) {
            int lanes = 0;
#pragma omp simd reduction(+ : lanes)
            for (int n = pack * RL_PACK; n < (pack + 1) * RL_PACK; n++) {
                const int turns = (f->turning[n] > 0) & (f->change[n] > settled * f->scale[n]);
                f->turning[n] = (rl_real)turns;
                lanes += turns;
            }
            packs &= ~((unsigned)(lanes == 0) << pack);
            turning += lanes;
        }
    }
    memcpy(w->stretch, f->stretch, sizeof w->stretch);
    return turning;
}

/* The rates of the logarithms of the eigenvalues (eq. 9a). */
RL_INLINE void find_rates(rl_real f1, rl_real f2, const rl_real l[3], rl_real stretch[3][RL_BATCH],
                          int n, rl_real rates[3]) {
    const rl_real products[3] = {l[1] * l[2], l[2] * l[0], l[0] * l[1]},
                  g = 3 / (products[0] + products[1] + products[2]);
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        rates[k] = 2 * f2 * stretch[k][n] - f1 * (1 - g * products[k]);
}

/* About the least time in which the axes can turn by a radian. The flow turns them at up to `pace`
 * times its speed. But a cell that is nearly a sphere gets new axes sooner, once the flow has added
 * a share of the distortion that it had. */
RL_INLINE double turning_time(const work *w, int n, double pace, double f2) {
    const double a = w->logs[0][n], b = w->logs[1][n], c = w->logs[2][n];
    const double distortion = rl_max(a, rl_max(b, c)) - rl_min(a, rl_min(b, c));
    return rl_min(1 / (pace * w->speed[n]),
                  TURNING_SHARE * distortion / (f2 * w->speed[n]) + w->sphere_time[n]);
}

/* The other two models, which turn `pace` times as fast as the flow would have them. The step
 * lengthens while the axes hardly move, so that a tank-treading cell costs no more than its change
 * of shape. */
static void follow(const rl_damage_model *model, double pace, bool backwards, work *w) {
    rl_frames *f = &w->f;
    const double largest_turn = USUAL_TURN * model->tolerance,
                 shortest_turn = SHORTEST_TURN * model->tolerance;

    const rl_real f1 = (rl_real)model->f1, f2 = (rl_real)model->f2,
                  weight = (rl_real)(model->f2 / model->f3);
    rl_real lambda[3][RL_BATCH];
    memcpy(lambda, f->lambda, sizeof lambda);
    memcpy(w->stretch, f->stretch, sizeof w->stretch);
    RL_EACH_LANE(n) {
        const rl_real l[3] = {lambda[0][n], lambda[1][n], lambda[2][n]};
        rl_real rates[3];
        find_rates(f1, f2, l, w->stretch, n, rates);
        RL_UNROLL
        for (int k = 0; k < 3; k++) /* the axes turn as the shape of mid-step has them */
            f->lambda[k][n] *= 1 + (rl_real)w->step[n] / 2 * rates[k];
        f->turning[n] = (rl_real)(pace * w->step[n]);
        f->change[n] = 0;
    }
    if (backwards)
        rl_follow_about(f, 0, weight);
    else
        rl_follow_about(f, 2, weight);
    rl_follow_about(f, 1, weight);
    if (backwards)
        rl_follow_about(f, 2, weight);
    else
        rl_follow_about(f, 0, weight);
    memcpy(f->lambda, lambda, sizeof lambda);
    RL_EACH_LANE(n) {
        /* A turn far beyond the limit was over at the start of the step. */
        const rl_real before =
            (rl_real)0.5 * (rl_real)rl_clamp(3 - f->change[n] / (2 * largest_turn), 0, 1);
        RL_UNROLL
        for (int k = 0; k < 3; k++)
            w->stretch[k][n] = before * w->stretch[k][n] + (1 - before) * f->stretch[k][n];
        const double next = w->longest_turn[n] * rl_clamp(largest_turn / (f->change[n] + 1e-30),
                                                          MOST_SHORTENING, MOST_LENGTHENING);
        w->longest_turn[n] = rl_clamp(next, shortest_turn * turning_time(w, n, pace, f2),
                                      rl_max(w->longest[n], next / MOST_LENGTHENING));
    }
}

/* x^exponent, without the underflow that makes exp slow. */
RL_INLINE double power(double x, double exponent) {
    const double logarithm = exponent * log(rl_max(x, 1e-300));
    return exp(rl_max(logarithm, -600)) * (logarithm > -600 ? 1 : 0);
}

/* A midpoint step of eq. 9a. Sets `effective` to G_eff in the middle of it. */
static void deform(const rl_damage_model *model, work *w, double *effective) {
    const rl_real f1 = (rl_real)model->f1, f2 = (rl_real)model->f2;
    const double log_cap = log(RL_LARGEST_STRETCH);
    RL_EACH_LANE(n) {
        rl_real l[3] = {w->f.lambda[0][n], w->f.lambda[1][n], w->f.lambda[2][n]}, change[3];
        RL_UNROLL
        for (int stage = 0; stage < 2; stage++) {
            find_rates(f1, f2, l, w->stretch, n, change);
            RL_UNROLL
            for (int k = 0; k < 3; k++) {
                change[k] *= (rl_real)w->step[n];
                l[k] *= stage == 0 ? 1 + change[k] / 2 * (1 + change[k] / 4) : 1;
            }
        }
        const rl_real large = rl_real_max(l[0], rl_real_max(l[1], l[2])),
                      small = rl_real_min(l[0], rl_real_min(l[1], l[2]));
        effective[n] = f1 / f2 * (large - small) / (2 * rl_real_sqrt(large * small));
        const double first = w->logs[0][n] + change[0], third = w->logs[2][n] + change[2];
        const double capped =
            log_cap / rl_max(rl_max(first, rl_max(-first - third, third)), log_cap);
        w->logs[0][n] = capped * first;
        w->logs[1][n] = capped * (-first - third);
        w->logs[2][n] = capped * third;
    }
}

static void add_doses(const rl_damage_model *model, const work *w, const double *effective,
                      bool first_step, rl_damage_batch *batch) {
    for (int l = 0; l < model->law_count; l++) {
        const rl_law law = model->laws[l];
        const double per_shear = model->viscosity / RL_REFERENCE_STRESS,
                     exponent = law.alpha / law.beta, f1 = model->f1;
        double *by_stress = batch->state[rl_dose_index(l, RL_BY_STRESS)],
               *by_strain = batch->state[rl_dose_index(l, RL_BY_STRAIN)],
               *lag = batch->state[rl_lag_index(model)];
        if (law.name == RL_PORE) {
            RL_EACH_LANE(n) {
                const double freed =
                    w->step[n] * law.a * power(RL_PORE_VISCOSITY * w->strain_rate[n], law.alpha);
                const double middle = lag[n] + f1 * w->step[n] / 2 * (w->strain_rate[n] - lag[n]);
                lag[n] += f1 * w->step[n] * (w->strain_rate[n] - middle);
                by_stress[n] += freed * rl_pore_area(middle);
                by_strain[n] += freed * rl_pore_area(effective[n]);
            }
            continue;
        }
        RL_EACH_LANE(n) {
            by_strain[n] += w->step[n] * power(per_shear * effective[n], exponent);
        }
        if (first_step) {
            RL_EACH_LANE(n) {
                by_stress[n] += batch->time[n] * power(per_shear * w->shear_rate[n], exponent);
            }
        }
    }
}

/* Doses add up along a path, but are stored as their powers. */
static void convert_doses(const rl_damage_model *model, bool for_storing, rl_damage_batch *batch) {
    for (int d = 0; d < 2 * model->law_count; d++) {
        const double beta = model->laws[d / 2].beta, exponent = for_storing ? beta : 1 / beta;
        double *dose = batch->state[RL_FIRST_DOSE + d];
        if (beta != 1) {
            RL_EACH_LANE(n) {
                dose[n] = power(dose[n], exponent) * (dose[n] > 1e-300 ? 1 : 0);
            }
        }
    }
}

/* Chooses each lane's step, which is zero once it is done, and returns the longest. The
 * tank-treading model needs its eigenvalues in order. */
static double next_step(bool has_axes, work *w) {
    double longest = 0;
#pragma omp simd reduction(max : longest)
    for (int n = 0; n < RL_BATCH; n++) {
        w->step[n] = rl_min(w->remaining[n], rl_min(w->longest[n], w->longest_turn[n]));
        w->remaining[n] -= w->step[n];
        longest = longest > w->step[n] ? longest : w->step[n];
        const double a = w->logs[0][n], b = w->logs[1][n], c = w->logs[2][n];
        w->logs[0][n] = has_axes ? a : rl_max(a, rl_max(b, c));
        w->logs[2][n] = has_axes ? c : rl_min(a, rl_min(b, c));
        w->logs[1][n] = -w->logs[0][n] - w->logs[2][n];
    }
    if (longest > 0) {
        RL_EACH_LANE(n) {
            w->f.lambda[0][n] = REAL_EXP((rl_real)w->logs[0][n]);
            w->f.lambda[2][n] = REAL_EXP((rl_real)w->logs[2][n]);
            w->f.lambda[1][n] = 1 / (w->f.lambda[0][n] * w->f.lambda[2][n]);
        }
    }
    return longest;
}

/* How fast the axes turn, beside those of the full model. */
static double pace_of(const rl_damage_model *model) {
    return model->morphology == RL_SIMPLIFIED ? model->f3 : 1;
}

static void choose_first_turn(const rl_damage_model *model, work *w) {
    const double turn = FIRST_TURN * model->tolerance, pace = pace_of(model), f2 = model->f2;
    RL_EACH_LANE(n) {
        w->sphere_time[n] = SPHERE_SHARE * rl_min(w->remaining[n], w->longest[n]);
        w->longest_turn[n] = turn * turning_time(w, n, pace, f2);
    }
}

rl_morphology_kernel RL_KERNEL(rl_advance_batch);

void RL_KERNEL(rl_advance_batch)(const rl_damage_model *model, rl_damage_batch *batch) {
    const bool has_axes = RL_REAL_BYTES == 8 && model->morphology != RL_TANK_TREADING;
    work w;
    double effective[RL_BATCH];
    begin(model, batch, &w);
    convert_doses(model, false, batch);
    if (has_axes) {
        choose_first_turn(model, &w);
        load_axes(&batch->state[rl_axes_index(model)], batch, &w);
    }
    for (int pass = 0; !has_axes && pass < STRAIN_SWEEPS; pass++)
        rl_balance(&w.f, RL_ALL_PACKS, 0, false, false);
    batch->unconverged = 0;
    for (int64_t taken = 0; next_step(has_axes, &w) > 0; taken++) {
        if (has_axes)
            follow(model, pace_of(model), taken % 2, &w);
        else
            batch->unconverged = settle(model, &w);
        deform(model, &w, effective);
        add_doses(model, &w, effective, taken == 0, batch);
    }
    convert_doses(model, true, batch);
    if (has_axes)
        store_axes(&w, &batch->state[rl_axes_index(model)]);
    RL_EACH_LANE(n) {
        batch->state[RL_LOG_LAMBDA1][n] = rl_max(w.logs[0][n], rl_max(w.logs[1][n], w.logs[2][n]));
        batch->state[RL_LOG_LAMBDA3][n] = rl_min(w.logs[0][n], rl_min(w.logs[1][n], w.logs[2][n]));
        batch->state[RL_RESIDENCE][n] += batch->time[n];
    }
}
