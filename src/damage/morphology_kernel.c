#include "damage/morphology.h"

#include "base/simd.h"
#include "base/vec.h"

/* Lets GCC call the C library's vector forms. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((simd("notinbranch"))) double exp(double);
__attribute__((simd("notinbranch"))) double log(double);
#endif

#define FOR_EACH_LANE(n) _Pragma("omp simd") for (int n = 0; (n) < RL_BATCH; (n)++)

enum { STRAIN_SWEEPS = 2, UNDAMPED_SWEEPS = 12, MOST_SWEEPS = 40 };

/* Of the strain rate: what a sweep may still change once the orientation has settled. */
static const double SETTLED = 1e-4;

/* The largest change of a logarithm in one explicit step, and so about its relative error. */
static const double LARGEST_CHANGE = 1e-3;

/* The flow in the cell's axes. Entry k of `shear` and `spin` is the element (k + 1, k + 2). */
typedef struct {
    double stretch[3][RL_BATCH], shear[3][RL_BATCH], spin[3][RL_BATCH];
    double lambda[3][RL_BATCH];
    double strain_rate[RL_BATCH]; /* sqrt(2 E:E) */
    double turning[RL_BATCH];     /* 1 for a lane whose orientation has yet to settle, else 0 */
    double change[RL_BATCH];
} frames;

RL_INLINE void split_gradient(const rl_damage_batch *batch, frames *f) {
    FOR_EACH_LANE(n) {
        /* A lattice's velocity is not quite free of divergence, and the cell's volume must be. */
        const double mean =
            (batch->gradient[0][0][n] + batch->gradient[1][1][n] + batch->gradient[2][2][n]) / 3;
        double squared = 0;
        RL_UNROLL
        for (int k = 0; k < 3; k++) {
            const int i = (k + 1) % 3, j = (k + 2) % 3;
            f->stretch[k][n] = batch->gradient[k][k][n] - mean;
            f->shear[k][n] = (batch->gradient[i][j][n] + batch->gradient[j][i][n]) / 2;
            f->spin[k][n] = (batch->gradient[i][j][n] - batch->gradient[j][i][n]) / 2;
            squared += 2 * rl_square(f->stretch[k][n]) + 4 * rl_square(f->shear[k][n]);
        }
        f->strain_rate[n] = sqrt(squared);
    }
}

/* From the cosine and sine of an angle, those of its half, up to a common sign. */
RL_INLINE void halve(double cosine, double sine, double *half_cosine, double *half_sine) {
    const double large = sqrt((1 + fabs(cosine)) / 2), small = sine / (2 * large);
    *half_cosine = cosine >= 0 ? large : fabs(small);
    *half_sine = cosine >= 0 ? small : copysign(large, sine);
}

/* Turns the axes about axis k to where strain and spin balance, with the longer axis stretched
 * (eqs. 14-17). Where spin wins, which is tumbling, they turn to where they would linger longest.
 * With no weight on the spin this is a Jacobi rotation towards the axes of strain. */
RL_INLINE void turn_about(frames *f, int k, double spin_weight, bool damped) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    const double order = i < j ? 1 : -1;
    FOR_EACH_LANE(n) {
        const double excess = (f->stretch[i][n] - f->stretch[j][n]) / 2, shear = f->shear[k][n];
        const double squared = excess * excess + shear * shear;
        const bool turns =
            (f->turning[n] > 0) & (squared > 1e-20 * rl_square(f->strain_rate[n]) + 1e-200);
        const double radius = sqrt(turns ? squared : 1), per_squared = 1 / (turns ? squared : 1);
        const double asked = spin_weight * f->spin[k][n] * (f->lambda[i][n] - f->lambda[j][n]) /
                             (f->lambda[i][n] + f->lambda[j][n]);
        const double new_shear = rl_clamp(asked, -radius, radius);
        const double new_excess = order * sqrt((radius - new_shear) * (radius + new_shear));
        double cosine = turns ? (shear * new_shear + excess * new_excess) * per_squared
                              : 1; /* of twice the turn */
        double sine = turns ? (shear * new_excess - excess * new_shear) * per_squared : 0;
        if (damped)
            halve(cosine, sine, &cosine, &sine);
        double c, s;
        halve(cosine, sine, &c, &s);

        const double gain = excess * cosine + shear * sine - excess;
        f->stretch[i][n] += gain;
        f->stretch[j][n] -= gain;
        f->shear[k][n] = shear * cosine - excess * sine;
        f->change[n] += fabs(gain) + fabs(f->shear[k][n] - shear);
        const double shear_ki = f->shear[j][n], shear_jk = f->shear[i][n], spin_ki = f->spin[j][n],
                     spin_jk = f->spin[i][n];
        f->shear[j][n] = c * shear_ki + s * shear_jk;
        f->shear[i][n] = c * shear_jk - s * shear_ki;
        f->spin[j][n] = c * spin_ki - s * spin_jk;
        f->spin[i][n] = c * spin_jk + s * spin_ki;
    }
}

RL_INLINE void sweep(frames *f, double spin_weight, bool damped) {
    turn_about(f, 2, spin_weight, damped);
    turn_about(f, 1, spin_weight, damped);
    turn_about(f, 0, spin_weight, damped);
}

/* Returns the number of lanes that did not settle. */
static int orient(frames *f, double spin_weight) {
    double turning = 1;
    for (int pass = 0; pass < MOST_SWEEPS && turning > 0; pass++) {
        FOR_EACH_LANE(n) {
            f->change[n] = 0;
        }
        if (pass < UNDAMPED_SWEEPS)
            sweep(f, spin_weight, false);
        else
            sweep(f, spin_weight, true);
        turning = 0;
#pragma omp simd reduction(+ : turning)
        for (int n = 0; n < RL_BATCH; n++) {
            f->turning[n] = f->change[n] > SETTLED * f->strain_rate[n] ? 1 : 0;
            turning += f->turning[n];
        }
    }
    return (int)turning;
}

/* (stress / reference)^(alpha / beta), without the underflow that makes exp slow. */
RL_INLINE double dose_rate(double relative_stress, double exponent) {
    const double logarithm = exponent * log(rl_max(relative_stress, 1e-300));
    return exp(rl_max(logarithm, -600)) * (logarithm > -600 ? 1 : 0);
}

/* One explicit step of each lane's own length, which is zero for a lane that is done. */
RL_INLINE void deform(const rl_damage_model *model, const frames *f, const double *step,
                      rl_damage_batch *batch) {
    const double f1 = model->f1, f2 = model->f2, log_cap = log(RL_LARGEST_STRETCH);
    const double per_shear = model->viscosity / RL_REFERENCE_STRESS,
                 exponent = model->law.alpha / model->law.beta;
    FOR_EACH_LANE(n) {
        const double l1 = f->lambda[0][n], l2 = f->lambda[1][n], l3 = f->lambda[2][n];
        const double g = 3 / (l1 * l2 + l2 * l3 + l3 * l1);
        const double first = batch->state[RL_LOG_LAMBDA1][n] +
                             step[n] * (2 * f2 * f->stretch[0][n] - f1 * (1 - g * l2 * l3));
        const double third = batch->state[RL_LOG_LAMBDA3][n] +
                             step[n] * (2 * f2 * f->stretch[2][n] - f1 * (1 - g * l1 * l2));
        const double second = -first - third;
        const double largest = rl_max(first, rl_max(second, third)),
                     smallest = rl_min(first, rl_min(second, third));
        const double capped = log_cap / rl_max(largest, log_cap);
        batch->state[RL_LOG_LAMBDA1][n] = capped * largest;
        batch->state[RL_LOG_LAMBDA3][n] = capped * smallest;
        const double effective = f1 / f2 * (l1 - l3) * sqrt(l2) / 2;
        batch->state[RL_STRESS_DOSE][n] +=
            step[n] * dose_rate(per_shear * f->strain_rate[n], exponent);
        batch->state[RL_STRAIN_DOSE][n] += step[n] * dose_rate(per_shear * effective, exponent);
    }
}

rl_morphology_kernel RL_KERNEL(rl_advance_batch);

void RL_KERNEL(rl_advance_batch)(const rl_damage_model *model, double time,
                                 rl_damage_batch *batch) {
    for (int n = batch->count; n < RL_BATCH; n++) {
        for (int k = 0; k < 9; k++)
            batch->gradient[k / 3][k % 3][n] = 0;
        for (int k = 0; k < RL_DAMAGE_COMPONENTS; k++)
            batch->state[k][n] = 0;
    }
    frames f;
    double steps[RL_BATCH], step[RL_BATCH], most_steps = 1;
    split_gradient(batch, &f);
    for (int n = 0; n < RL_BATCH; n++) {
        steps[n] = rl_clamp(
            ceil(time * (model->f1 + model->f2 * f.strain_rate[n]) / LARGEST_CHANGE), 1, 1e9);
        most_steps = rl_max(steps[n], most_steps);
    }
    for (int taken = 0; taken < most_steps; taken++) {
        FOR_EACH_LANE(n) {
            f.turning[n] = taken < steps[n] ? 1 : 0;
            step[n] = f.turning[n] * time / steps[n];
            f.lambda[0][n] = exp(batch->state[RL_LOG_LAMBDA1][n]);
            f.lambda[2][n] = exp(batch->state[RL_LOG_LAMBDA3][n]);
            f.lambda[1][n] = 1 / (f.lambda[0][n] * f.lambda[2][n]);
            f.change[n] = 0;
        }
        for (int pass = 0; taken == 0 && pass < STRAIN_SWEEPS; pass++)
            sweep(&f, 0, false);
        batch->unconverged = orient(&f, model->f3 / model->f2);
        deform(model, &f, step, batch);
    }
}
