#include "results/expectation.h"

#include "plan/effort.h"
#include "plasma/memory_limit.h"
#include "plasma/trial_step.h"

/* In nodes: the least that keep a thread busy; and the least and the most of the streams that
 * measure the memory. A smaller run stays in the cache. */
static const double FOR_A_THREAD = 5000, FEWEST_STREAMED = 2e5, MOST_STREAMED = 1e6;

/* Of the streams' rate, what a step reaches: alone, and with the cells' force to read. */
static const double PLASMA_SHARE = 0.85, BLOOD_SHARE = 0.65;

/* The seconds of a trial, at the least and the most, and its share of the run between them. A long
 * one outlasts a brief disturbance, such as the start of the program that reads the forecast. */
static const double SHORTEST_TRIAL = 0.02, LONGEST_TRIAL = 0.7, TRIAL_SHARE = 0.02;

/* In updates a second, over all ranks. */
static rl_status rate_of_memory(const rl_simulation *s, double seconds, double *rate) {
    const size_t bytes_ahead = 768;
    const double nodes = s->plan.nodes / s->comm.size;
    *rate = HUGE_VAL;
    if (nodes < FEWEST_STREAMED)
        return RL_OK;
    rl_field streams;
    RL_TRY(rl_agree(&s->comm, rl_streams_create((size_t)rl_min(nodes, MOST_STREAMED),
                                                s->plan.plasma.precision, &streams)));
    *rate = rl_streams_rate(&streams, s->plan.plasma.isa, bytes_ahead, seconds);
    rl_field_free(&streams);
    *rate *= s->plan.packing.count > 0 ? BLOOD_SHARE : PLASMA_SHARE;
    if (s->plan.plasma.halved)
        *rate *= 2;
    rl_comm_sum(&s->comm, rate, 1);
    return RL_OK;
}

/* In units of effort a second, over as many cores as the run keeps busy. */
static rl_status rate_of_cores(const rl_simulation *s, double seconds, double *rate) {
    const double cores = s->threads * s->comm.size;
    *rate = 0;
    RL_TRY(rl_agree(&s->comm, rl_trial_step_rate(s->plan.plasma.isa, s->threads, seconds, rate)));
    rl_comm_sum(&s->comm, rate, 1);
    *rate *= RL_TRIAL_EFFORT * rl_clamp(s->plan.nodes / FOR_A_THREAD, 1, cores) / cores;
    return RL_OK;
}

static rl_status time_by_trial(const rl_simulation *s, const rl_effort *effort, double trial,
                               double *seconds) {
    double of_cores, of_memory;
    RL_TRY(rate_of_cores(s, trial, &of_cores));
    RL_TRY(rate_of_memory(s, trial / 2, &of_memory));
    const double sweep = rl_max(effort->sweep / of_cores, s->plan.nodes / of_memory);
    *seconds = effort->flow_steps * sweep +
               (effort->flow_steps * effort->others + effort->once) / of_cores;
    return RL_OK;
}

rl_status rl_expect(const rl_simulation *s, int ranks, rl_expectation *expected) {
    const rl_effort effort = rl_plan_effort(&s->plan);
    *expected = (rl_expectation){.steps = effort.steps, .ranks = ranks};
    RL_TRY(time_by_trial(s, &effort, SHORTEST_TRIAL, &expected->seconds));
    const double trial = rl_min(TRIAL_SHARE * expected->seconds, LONGEST_TRIAL);
    if (rl_comm_max(&s->comm, trial) > 2 * SHORTEST_TRIAL)
        RL_TRY(time_by_trial(s, &effort, trial, &expected->seconds));
    return ranks > 0 ? rl_plan_predict_ranks(&s->comm, &s->plan, ranks, &expected->resources)
                     : RL_OK;
}
