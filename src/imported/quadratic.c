#include "imported/quadratic.h"

enum { TERMS = RL_QUADRATIC_TERMS, LINEAR = 1, SECOND = 4 };

/* Terms of the second degree are the products of these coordinates. */
static const int LEFT[] = {0, 1, 2, 0, 1, 2}, RIGHT[] = {0, 1, 2, 1, 2, 0};

/* A term is settled if this share of its square is not explained by those before it. */
static const double SETTLED = 1e-3;

/* The weight falls to an eighth this far out, in units of the samples' spread along one axis. */
static const double CORE = 1.1;

/* By Gram and Schmidt's rule, with the samples' second moments as the metric. Along an axis on
 * which they do not spread, the coordinate is zero. */
static rl_mat3 whitening_of(const rl_field_sample *samples, int count, rl_vec3 origin) {
    const double flat = 1e-14;
    rl_mat3 moments = {0}, rows = {{rl_vec(1, 0, 0), rl_vec(0, 1, 0), rl_vec(0, 0, 1)}};
    for (int n = 0; n < count; n++) {
        const rl_vec3 offset = rl_sub(samples[n].place, origin);
        rl_add_outer(&moments, rl_scale(1.0 / count, offset), offset);
    }
    for (int k = 0; k < 3; k++) {
        for (int j = 0; j < k; j++)
            rows.row[k] = rl_add_scaled(
                rows.row[k], -rl_dot(rows.row[k], rl_apply(&moments, rows.row[j])), rows.row[j]);
        const double spread = rl_dot(rows.row[k], rl_apply(&moments, rows.row[k]));
        rows.row[k] =
            rl_scale(spread > flat * rl_mat3_norm(&moments) ? 1 / sqrt(spread) : 0, rows.row[k]);
    }
    return rows;
}

static rl_vec3 terms_at(const rl_quadratic *fit, rl_vec3 place, double terms[TERMS]) {
    const rl_vec3 at = rl_apply(&fit->whitening, rl_sub(place, fit->origin));
    terms[0] = 1;
    for (int k = 0; k < 3; k++)
        terms[LINEAR + k] = at.at[k];
    for (int k = 0; k < TERMS - SECOND; k++)
        terms[SECOND + k] = at.at[LEFT[k]] * at.at[RIGHT[k]];
    return at;
}

/* Gauss's elimination on the upper triangle of the normal equations, whose right side is in `x`. */
static bool solve(double matrix[TERMS][TERMS], rl_vec3 x[TERMS]) {
    double squares[TERMS];
    bool settled[TERMS], all = true;
    for (int i = 0; i < TERMS; i++)
        squares[i] = matrix[i][i];
    for (int i = 0; i < TERMS; i++) {
        settled[i] = matrix[i][i] > SETTLED * squares[i] && matrix[i][i] > 1e-12 * squares[0];
        all = all && settled[i];
        for (int j = i + 1; j < TERMS && settled[i]; j++) {
            const double factor = matrix[i][j] / matrix[i][i];
            for (int k = j; k < TERMS; k++)
                matrix[j][k] -= factor * matrix[i][k];
            x[j] = rl_add_scaled(x[j], -factor, x[i]);
        }
    }
    for (int i = TERMS; i-- > 0;) {
        for (int j = i + 1; j < TERMS; j++)
            x[i] = rl_add_scaled(x[i], -matrix[i][j], x[j]);
        x[i] = rl_scale(settled[i] ? 1 / matrix[i][i] : 0, x[i]);
    }
    return all;
}

bool rl_quadratic_fit(const rl_field_sample *samples, int count, rl_vec3 origin,
                      rl_quadratic *fit) {
    double matrix[TERMS][TERMS] = {{0}}, terms[TERMS];
    *fit = (rl_quadratic){.origin = origin, .whitening = whitening_of(samples, count, origin)};
    for (int n = 0; n < count; n++) {
        const rl_vec3 at = terms_at(fit, samples[n].place, terms);
        const double weight = 1 / rl_cube(1 + rl_dot(at, at) / rl_square(CORE));
        for (int i = 0; i < TERMS; i++) {
            for (int j = i; j < TERMS; j++)
                matrix[i][j] += weight * terms[i] * terms[j];
            fit->coefficients[i] =
                rl_add_scaled(fit->coefficients[i], weight * terms[i], samples[n].value);
        }
    }
    return solve(matrix, fit->coefficients);
}

rl_vec3 rl_quadratic_value(const rl_quadratic *fit, rl_vec3 place) {
    double terms[TERMS];
    rl_vec3 value = {{0}};
    terms_at(fit, place, terms);
    for (int i = 0; i < TERMS; i++)
        value = rl_add_scaled(value, terms[i], fit->coefficients[i]);
    return value;
}

rl_mat3 rl_quadratic_gradient(const rl_quadratic *fit, rl_vec3 place) {
    const rl_vec3 at = rl_apply(&fit->whitening, rl_sub(place, fit->origin)),
                  *axes = fit->whitening.row;
    rl_mat3 gradient = {0};
    for (int k = 0; k < 3; k++)
        rl_add_outer(&gradient, fit->coefficients[LINEAR + k], axes[k]);
    for (int k = 0; k < TERMS - SECOND; k++)
        rl_add_outer(&gradient, fit->coefficients[SECOND + k],
                     rl_add_scaled(rl_scale(at.at[LEFT[k]], axes[RIGHT[k]]), at.at[RIGHT[k]],
                                   axes[LEFT[k]]));
    return gradient;
}
