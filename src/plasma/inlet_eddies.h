/* Fluctuations of what enters at a flow rate: a frozen field of eddies that is carried in at the
 * mean speed. They fade at the wall with the profile, and leave the flow rate as it is. */
#ifndef RL_PLASMA_INLET_EDDIES_H
#define RL_PLASMA_INLET_EDDIES_H

#include "plasma/eddies.h"
#include "plasma/opening_set.h"

typedef struct {
    size_t opening;
    double frequencies[RL_EDDY_WAVES];
    /* For each link of this rank, and a unit of flow rate: its inflow with each wave's cosine and
     * sine. */
    float (*weights)[2 * RL_EDDY_WAVES];
} rl_eddying_inlet;

typedef RL_LIST(rl_eddying_inlet) rl_inlet_eddies;

/* For the openings that ask for them. They must be freed in any case. Collective. */
rl_status rl_inlet_eddies_create(const rl_openings *openings, rl_inlet_eddies *inlets);
void rl_inlet_eddies_free(rl_inlet_eddies *inlets);

/* After the openings' own step. */
void rl_inlet_eddies_step(const rl_inlet_eddies *inlets, const rl_openings *openings);

#endif
