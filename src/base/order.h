/* The order of numbers: for qsort and bsearch, and their median. */
#ifndef RL_BASE_ORDER_H
#define RL_BASE_ORDER_H

static inline int rl_compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Of an odd number of values. */
static inline double rl_median(const double *values, int count) {
    for (int i = 0;; i++) {
        int below = 0, above = 0;
        for (int j = 0; j < count; j++) {
            below += values[j] < values[i];
            above += values[j] > values[i];
        }
        if (below <= count / 2 && above <= count / 2)
            return values[i];
    }
}

#endif
