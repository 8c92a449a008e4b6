#include "analysis/blocks.h"

#include "base/vec.h"

/* Student's t for 2 % on both sides, to within 2 % of itself from two degrees of freedom on. */
static double critical_t(double freedom) {
    return 2.326 + 3.73 / freedom + 5.7 / rl_square(freedom) + 10.8 / rl_cube(freedom);
}

/* A block's variance is taken to be inversely as its length. */
rl_block_statistics rl_blocks_judge(const double *values, size_t stride, const double *lengths,
                                    size_t count) {
    if (count < RL_FEWEST_BLOCKS)
        return (rl_block_statistics){NAN, 0};
    double total = 0, mean = 0;
    for (size_t b = 0; b < count; b++) {
        total += lengths[b];
        mean += lengths[b] * values[b * stride];
    }
    mean /= total;
    double variance = 0, covariance = 0, spread = 0, start = -0.5;
    for (size_t b = 0; b < count; b++) {
        const double share = lengths[b] / total, time = start + share / 2,
                     excess = values[b * stride] - mean;
        variance += share * excess * excess;
        covariance += share * excess * time;
        spread += share * time * time;
        start += share;
    }
    const double slope = covariance / spread, freedom = (double)count - 2;
    const double slope_error = sqrt(rl_max(variance - slope * covariance, 0) / (freedom * spread));
    return (rl_block_statistics){sqrt(variance / (freedom + 1)),
                                 fabs(slope) > critical_t(freedom) * slope_error ? slope : 0};
}
