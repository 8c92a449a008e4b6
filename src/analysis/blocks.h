/* The error of a time average, from its values in consecutive blocks of time. */
#ifndef RL_ANALYSIS_BLOCKS_H
#define RL_ANALYSIS_BLOCKS_H

#include <stddef.h>

enum { RL_FEWEST_BLOCKS = 4 };

typedef struct {
    double error; /* the standard error of the mean; NaN with too few blocks */
    double drift; /* from start to end by a straight line, or zero if chance would give it once in
                     fifty */
} rl_block_statistics;

/* The values are `stride` doubles apart. */
rl_block_statistics rl_blocks_judge(const double *values, size_t stride, const double *lengths,
                                    size_t count);

#endif
