#include "analysis/correlated_error.h"

#include "base/memory.h"
#include "base/vec.h"

/* The correlation times that are tried, evenly in their logarithm, as shares of the averaging time.
 * Below the first the blocks are as good as independent. One beyond the last cannot be told from
 * it.
 */
enum { TIMES = 16 };
static const double SHORTEST_TIME = 1.0 / 256, LONGEST_TIME = 1;

/* The blocks under one correlation time, for a process of unit variance. */
typedef struct {
    size_t count;
    double *factor;         /* Cholesky's, of their covariance, row by row */
    double *ones;           /* a constant series, whitened */
    double *series;         /* room for another */
    double ones_squared;    /* its length, squared */
    double log_determinant; /* of the covariance of the blocks' differences */
    double mean_variance;
} process;

/* `scale` turns a length into correlation times. */
static void fill_covariance(process *p, const double *lengths, double total, double scale) {
    p->mean_variance = 0;
    for (size_t i = 0; i < p->count; i++) {
        const double own = scale * lengths[i];
        double *row = p->factor + i * p->count, gap = 0;
        row[i] = 2 * (own + expm1(-own)) / rl_square(own);
        p->mean_variance += rl_square(lengths[i] / total) * row[i];
        for (size_t j = i; j-- > 0;) {
            const double other = scale * lengths[j];
            row[j] = expm1(-own) * expm1(-other) / (own * other) * exp(-gap);
            p->mean_variance += 2 * lengths[i] * lengths[j] / rl_square(total) * row[j];
            gap += other;
        }
    }
}

static void factorise(process *p) {
    const size_t n = p->count;
    p->log_determinant = 0;
    for (size_t i = 0; i < n; i++) {
        double *row = p->factor + i * n;
        for (size_t j = 0; j <= i; j++) {
            for (size_t k = 0; k < j; k++)
                row[j] -= row[k] * p->factor[j * n + k];
            row[j] = j < i ? row[j] / p->factor[j * n + j] : sqrt(row[j]);
        }
        p->log_determinant += 2 * log(row[i]);
    }
}

/* Makes a series' values independent, and returns the sum of their squares. */
static double whiten(const process *p, double *series) {
    double squares = 0;
    for (size_t i = 0; i < p->count; i++) {
        const double *row = p->factor + i * p->count;
        for (size_t k = 0; k < i; k++)
            series[i] -= row[k] * series[k];
        series[i] /= row[i];
        squares += rl_square(series[i]);
    }
    return squares;
}

static void prepare(process *p, const double *lengths, double time) {
    double total = 0;
    for (size_t b = 0; b < p->count; b++) {
        total += lengths[b];
        p->ones[b] = 1;
    }
    fill_covariance(p, lengths, total, 1 / (time * total));
    factorise(p);
    p->ones_squared = whiten(p, p->ones);
    p->log_determinant += log(p->ones_squared);
}

/* The variance of the process that fits a series best. */
static double fitted_variance(const process *p, const double *values, size_t stride) {
    for (size_t b = 0; b < p->count; b++)
        p->series[b] = values[b * stride] - values[0];
    const double squares = whiten(p, p->series);
    double level = 0;
    for (size_t b = 0; b < p->count; b++)
        level += p->series[b] * p->ones[b];
    return (squares - rl_square(level) / p->ones_squared) / (double)(p->count - 1);
}

typedef struct {
    double log_likelihood[TIMES], error[TIMES];
} trials;

/* Geometric, since the errors span a factor of ten or more. */
static double likely_error(const trials *t) {
    if (!(t->error[0] > 0))
        return t->error[0];
    double best = -HUGE_VAL, total = 0, sum = 0;
    for (int k = 0; k < TIMES; k++)
        best = rl_max(t->log_likelihood[k], best);
    for (int k = 0; k < TIMES; k++) {
        const double weight = exp(t->log_likelihood[k] - best);
        total += weight;
        sum += weight * log(t->error[k]);
    }
    return exp(sum / total);
}

rl_status rl_correlated_errors(const double *values, size_t width, const double *lengths,
                               size_t count, double *errors) {
    RL_SCOPED double *room = NULL;
    RL_SCOPED trials *tried = NULL;
    RL_TRY(RL_NEW(room, count * (count + 2)));
    RL_TRY(RL_NEW(tried, width));
    process p = {.count = count, .ones = room, .series = room + count, .factor = room + 2 * count};
    for (int k = 0; k < TIMES; k++) {
        prepare(&p, lengths, SHORTEST_TIME * pow(LONGEST_TIME / SHORTEST_TIME, k / (TIMES - 1.0)));
        for (size_t f = 0; f < width; f++) {
            const double variance = fitted_variance(&p, values + f, width);
            tried[f].error[k] = sqrt(variance * p.mean_variance);
            tried[f].log_likelihood[k] =
                -(p.log_determinant + (double)(count - 1) * log(variance)) / 2;
        }
    }
    for (size_t f = 0; f < width; f++)
        errors[f] = likely_error(&tried[f]);
    return RL_OK;
}
