/* The averaging time: when it starts again, its whole cycles, and its blocks.
 *
 * With a period, every sum is kept twice: over whole cycles, which is what is reported, and since
 * the last of them. So a run may stop, or be lengthened, at any phase. */
#ifndef RL_SIMULATION_AVERAGES_H
#define RL_SIMULATION_AVERAGES_H

#include "simulation/simulation.h"

/* Once all the parts are built. Collective. */
rl_status rl_averages_create(rl_simulation *s);
void rl_averages_free(rl_averages *averages);

/* Forgets the averages, and starts them after the given step. */
void rl_averages_restart(rl_simulation *s, int64_t step);

/* Adds the latest readings, which stand for the last `steps` steps. Collective. */
rl_status rl_averages_add(rl_simulation *s, int64_t steps);

/* Adds the velocity that the plasma last kept, and its occupancy, to their means. */
void rl_averages_add_fields(rl_simulation *s);

/* Fits the averages of a checkpoint to the case that resumes it. */
void rl_averages_reconcile(rl_simulation *s);

/* The steps after `from`, up to `from + steps`, that are reported. */
typedef struct {
    double from, steps;
} rl_time_span;

rl_time_span rl_averages_span(const rl_averages *averages);

/* The cells' sums over that span, or those of the present if it has none. It also measures the
 * profile. Collective. */
void rl_averages_tally(const rl_simulation *s, rl_profile *profile, rl_tally *tally);

#endif
