/* The standard error of a time average whose blocks are not independent.
 *
 * A suspension forgets its arrangement slowly, often more slowly than a run lasts, so the scatter
 * of the blocks misses most of the error. The blocks are taken as means of a process whose
 * correlation decays as exp(-t / T). Each T gives a variance of the mean, and a likelihood of the
 * blocks' differences (Patterson and Thompson 1971). The error is the mean over T, by that
 * likelihood. */
#ifndef RL_ANALYSIS_CORRELATED_ERROR_H
#define RL_ANALYSIS_CORRELATED_ERROR_H

#include "base/error.h"

#include <stddef.h>

/* `values` has a row of `width` figures for each of at least four blocks. A figure that is NaN in
 * any block has that for its error. */
rl_status rl_correlated_errors(const double *values, size_t width, const double *lengths,
                               size_t count, double *errors);

#endif
