/* What a plan will ask of the machine, in all and from each of a number of ranks. */
#ifndef RL_PLAN_RESOURCES_H
#define RL_PLAN_RESOURCES_H

#include "plan/plan.h"

/* For the partition. It borrows from the plan. */
rl_workload rl_plan_workload(const rl_plan *plan);

/* In bytes, on one rank. */
double rl_plan_memory(const rl_plan *plan);

/* Refuses a case that does not fit in the memory of the machines that the ranks are on. */
rl_status rl_plan_check_memory(const rl_document *document, const rl_plan *plan, int ranks,
                               int ranks_on_machine);

/* Each is that of the rank for which it is largest. */
typedef struct {
    double memory, nodes;
    double imbalance;  /* work over the mean, less 1 */
    double halo_share; /* faces towards other ranks, over its nodes */
} rl_rank_resources;

/* Makes the partition that so many ranks would, but no lattice. Collective. */
rl_status rl_plan_predict_ranks(const rl_comm *comm, const rl_plan *plan, int ranks,
                                rl_rank_resources *resources);

#endif
