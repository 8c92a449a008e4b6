#include "analysis/quantiles.h"

#include "base/order.h"
#include "base/vec.h"

#include <string.h>

static const uint64_t SIGN_BIT = 1ULL << 63;

/* With equal weights, a quantile falls exactly between two values. This keeps rounding, which
 * depends on the ranks, from choosing the side. */
static const double TIE = 1e-10;

/* The doubles in ascending order are those of the ascending keys. */
static double value_of(uint64_t key) {
    const uint64_t bits = key & SIGN_BIT ? key ^ SIGN_BIT : ~key;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t key_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits & SIGN_BIT ? ~bits : bits | SIGN_BIT;
}

/* The weights are running totals. */
static double weight_up_to(const rl_weighted *values, size_t count, double limit) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (values[middle].value <= limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 ? values[low - 1].weight : 0;
}

/* By bisection among all doubles, which ends on one of the values after 64 rounds. */
void rl_quantiles(const rl_comm *comm, rl_weighted *values, size_t count,
                  double quantiles[RL_QUANTILES + 1]) {
    qsort(values, count, sizeof *values, rl_compare_numbers); /* by their first member */
    for (size_t n = 1; n < count; n++)
        values[n].weight += values[n - 1].weight;
    double total = count ? values[count - 1].weight : 0;
    rl_comm_sum(comm, &total, 1);
    const double least = -rl_comm_max(comm, count ? -values[0].value : -HUGE_VAL),
                 greatest = rl_comm_max(comm, count ? values[count - 1].value : -HUGE_VAL);
    uint64_t low[RL_QUANTILES], high[RL_QUANTILES];
    for (int q = 0; q < RL_QUANTILES; q++) {
        low[q] = key_of(least);
        high[q] = key_of(greatest);
    }
    for (int round = 0; round < 64; round++) {
        double below[RL_QUANTILES];
        for (int q = 0; q < RL_QUANTILES; q++)
            below[q] = weight_up_to(values, count, value_of(low[q] + (high[q] - low[q]) / 2));
        rl_comm_sum(comm, below, RL_QUANTILES);
        for (int q = 0; q < RL_QUANTILES; q++) {
            const uint64_t middle = low[q] + (high[q] - low[q]) / 2;
            if (below[q] >= (1 - TIE) * total * q / RL_QUANTILES)
                high[q] = middle;
            else
                low[q] = middle + 1;
        }
    }
    for (int q = 0; q < RL_QUANTILES; q++)
        quantiles[q] = value_of(high[q]);
    quantiles[RL_QUANTILES] = greatest;
}
