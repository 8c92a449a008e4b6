/* The numbers and texts of results, on their way between two processes of one program. This is no
 * format for files: it names a figure by its place in the table. */
#ifndef RL_RESULTS_PARCEL_H
#define RL_RESULTS_PARCEL_H

#include "results/results.h"

#include <stdio.h>

/* A failure shows in the stream. Lists and notes are left out. */
void rl_results_pack(const rl_results *results, FILE *stream);

/* The caller frees `results` in any case. */
rl_status rl_results_unpack(FILE *stream, rl_results *results);

#endif
