/* A whole run, for a caller that wants the results themselves. Collective. */
#ifndef RL_API_RUN_H
#define RL_API_RUN_H

#include "results/results.h"

/* As the arguments of rl_case_run. */
typedef struct {
    MPI_Comm comm;
    const char *folder;
    int flags;
    rl_observer *observer;
    void *context;
} rl_run_request;

/* For a caller of which a run is a part. Either may be null. They are called on every rank. */
typedef struct {
    rl_status (*started)(void *owner, bool resumed);
    rl_status (*completed)(void *owner, const rl_simulation *simulation); /* after its results */
    void *owner;
    bool tells_all_notes; /* to the observer: also those that come with the results */
} rl_run_hooks;

/* The caller frees `results`, which are also those of a run that was stopped or diverged. */
rl_status rl_run_case(const rl_case *c, const rl_run_request *request, const rl_run_hooks *hooks,
                      rl_results *results);

#endif
