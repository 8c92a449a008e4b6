/* Turning cells' axes in a flow, a batch at a time, for the builds of the morphology kernel.
 *
 * The loops over lanes choose by conditional expressions, in forms that GCC turns into vector code.
 * Other forms can leave a loop scalar and many times slower, so measure after any change. */
#ifndef RL_DAMAGE_ORIENTATION_H
#define RL_DAMAGE_ORIENTATION_H

#include "base/simd.h"
#include "damage/morphology.h"

#define RL_EACH_LANE(n) _Pragma("omp simd") for (int n = 0; (n) < RL_BATCH; (n)++)

#define RL_EACH_LANE_OF(n, pack)                                                                   \
    _Pragma("omp simd") for (int n = (pack)*RL_PACK; (n) < ((pack) + 1) * RL_PACK; (n)++)

enum { RL_PACK = RL_LANES < 4 ? 4 : RL_LANES, RL_ALL_PACKS = (1 << RL_BATCH / RL_PACK) - 1 };

/* A ratio that is only rounding, and a rate or a time that is nothing. */
#define RL_NOISE ((rl_real)(RL_REAL_BYTES == 4 ? 1e-7 : 1e-10))
#define RL_TINY ((rl_real)(RL_REAL_BYTES == 4 ? 1e-15 : 1e-100))

/* The flow in the cell's axes. Entry k of `shear` and `spin` is the element (k + 1, k + 2). */
typedef struct {
    rl_real stretch[3][RL_BATCH], shear[3][RL_BATCH], spin[3][RL_BATCH];
    rl_real axes[3][3][RL_BATCH]; /* as rows; kept only by the models that have them as state */
    rl_real lambda[3][RL_BATCH];
    rl_real scale[RL_BATCH];   /* of the strain */
    rl_real turning[RL_BATCH]; /* positive for a lane that is to turn: for a timed turn, its time */
    rl_real change[RL_BATCH];  /* adds up what the turns did */
} rl_frames;

/* Turns axis k + 1 towards axis k + 2, by the angle with this cosine and sine. */
RL_INLINE void rl_turn_lane(rl_frames *f, int n, int k, rl_real c, rl_real s, bool with_axes) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    const rl_real excess = (f->stretch[i][n] - f->stretch[j][n]) / 2, shear = f->shear[k][n];
    const rl_real gain = 2 * s * (shear * c - excess * s);
    f->stretch[i][n] += gain;
    f->stretch[j][n] -= gain;
    f->shear[k][n] = shear - 2 * s * (shear * s + excess * c);
    const rl_real shear_ki = f->shear[j][n], shear_jk = f->shear[i][n], spin_ki = f->spin[j][n],
                  spin_jk = f->spin[i][n];
    f->shear[j][n] = c * shear_ki + s * shear_jk;
    f->shear[i][n] = c * shear_jk - s * shear_ki;
    f->spin[j][n] = c * spin_ki - s * spin_jk;
    f->spin[i][n] = c * spin_jk + s * spin_ki;
    if (!with_axes)
        return;
    RL_UNROLL
    for (int a = 0; a < 3; a++) {
        const rl_real first = f->axes[i][a][n], second = f->axes[j][a][n];
        f->axes[i][a][n] = c * first + s * second;
        f->axes[j][a][n] = c * second - s * first;
    }
}

/* From the cosine and sine of an angle, those of its half, up to a common sign. */
RL_INLINE void rl_halve(rl_real cosine, rl_real sine, rl_real *half_cosine, rl_real *half_sine) {
    const rl_real large = rl_real_sqrt((1 + rl_real_abs(cosine)) / 2), small = sine / (2 * large);
    *half_cosine = cosine >= 0 ? large : rl_real_abs(small);
    *half_sine = cosine >= 0 ? small : sine < 0 ? -large : large;
}

/* Turns about axis k to where strain and spin balance, with the longer axis stretched (eqs. 14-17).
 * Where spin wins, which is tumbling, it turns to where the cell would linger longest. With no
 * weight on the spin this is a Jacobi rotation towards the axes of strain. */
RL_INLINE void rl_balance_about(rl_frames *f, unsigned packs, int k, rl_real spin_weight,
                                bool damped, bool with_axes) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    const rl_real order = i < j ? 1 : -1;
    for (; packs; packs &= packs - 1)
        RL_EACH_LANE_OF(n, __builtin_ctz(packs)) {
            const rl_real excess = (f->stretch[i][n] - f->stretch[j][n]) / 2,
                          shear = f->shear[k][n];
            const rl_real squared = excess * excess + shear * shear;
            const bool turns =
                (f->turning[n] > 0) &
                (squared > RL_NOISE * RL_NOISE * rl_real_square(f->scale[n]) + RL_TINY * RL_TINY);
            const rl_real radius = rl_real_sqrt(turns ? squared : 1),
                          per_squared = 1 / (turns ? squared : 1);
            const rl_real asked = spin_weight == 0 ? 0
                                                   : spin_weight * f->spin[k][n] *
                                                         (f->lambda[i][n] - f->lambda[j][n]) /
                                                         (f->lambda[i][n] + f->lambda[j][n]);
            const rl_real new_shear = rl_real_clamp(asked, -radius, radius);
            const rl_real new_excess =
                order * rl_real_sqrt((radius - new_shear) * (radius + new_shear));
            rl_real c = turns ? (shear * new_shear + excess * new_excess) * per_squared
                              : 1; /* of twice the turn */
            rl_real s = turns ? (shear * new_excess - excess * new_shear) * per_squared : 0;
            if (damped)
                rl_halve(c, s, &c, &s);
            rl_halve(c, s, &c, &s);
            rl_turn_lane(f, n, k, c, s, with_axes);
            f->change[n] += 2 * rl_real_abs(s) * radius;
        }
}

/* On the packs of lanes whose bits are set. */
RL_INLINE void rl_balance(rl_frames *f, unsigned packs, rl_real spin_weight, bool damped,
                          bool with_axes) {
    rl_balance_about(f, packs, 2, spin_weight, damped, with_axes);
    rl_balance_about(f, packs, 1, spin_weight, damped, with_axes);
    rl_balance_about(f, packs, 0, spin_weight, damped, with_axes);
}

/* Follows the turning about axis k (eq. 9b) for each lane's time. The longer axis moves as a vector
 * under a constant 2 x 2 matrix, and the step below is of second order for short times and lands on
 * the balance for long ones. It is regular for a sphere, which turns at once. */
RL_INLINE void rl_follow_about(rl_frames *f, int k, rl_real strain_weight) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    RL_EACH_LANE(n) {
        const rl_real difference = f->lambda[i][n] - f->lambda[j][n],
                      apart = rl_real_abs(difference);
        const rl_real weight = strain_weight * (f->lambda[i][n] + f->lambda[j][n]) *
                               (rl_real)((i < j ? difference >= 0 : difference > 0) ? 1 : -1);
        const rl_real excess = weight * (f->stretch[i][n] - f->stretch[j][n]) / 2,
                      shear = weight * f->shear[k][n], spin = apart * f->spin[k][n];
        const rl_real growth = rl_real_max(excess * excess + shear * shear - spin * spin, 0);
        const rl_real along =
                          excess +
                          rl_real_sqrt(rl_real_square(apart / rl_real_max(f->turning[n], RL_TINY)) +
                                       growth),
                      across = shear - spin;
        const rl_real length = rl_real_sqrt(along * along + across * across);
        const bool turns = (f->turning[n] > 0) & (length > 10 * RL_NOISE * f->scale[n] + RL_TINY),
                   swaps = (f->turning[n] > 0) & !turns & (excess < -10 * RL_NOISE * f->scale[n]);
        const rl_real per_length = 1 / (turns ? length : 1);
        const rl_real c = turns   ? along * per_length
                          : swaps ? 0
                                  : 1,
                      s = turns   ? across * per_length
                          : swaps ? 1
                                  : 0;
        rl_turn_lane(f, n, k, c, s, true);
        f->change[n] += rl_real_abs(s);
    }
}

#endif
