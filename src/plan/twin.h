/* The twin of a case with cells: the same vessel and flow rate, with whole blood as a continuum. */
#ifndef RL_PLAN_TWIN_H
#define RL_PLAN_TWIN_H

#include "plan/plan.h"

/* What the run with cells came to, in SI. */
typedef struct {
    double duration;
    double flow_rate;            /* of a periodic vessel */
    const double *opening_flows; /* into an open one */
} rl_twin_basis;

/* Refuses a case that has no twin, and notes what makes the two unlike. */
rl_status rl_twin_check(const rl_document *document, const rl_plan *plan, rl_notes *notes);

/* Turns a copy of the case's document into the twin's. */
rl_status rl_twin_make(const rl_plan *plan, const rl_twin_basis *basis, rl_document *document);

#endif
