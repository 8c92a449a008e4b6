/* Morphology and hemolysis as fields that the flow carries. */
#ifndef RL_DAMAGE_DAMAGE_H
#define RL_DAMAGE_DAMAGE_H

#include "damage/morphology.h"
#include "plasma/openings.h"

typedef struct {
    rl_damage_model model;
    double time_step; /* of the plasma, in seconds */
    int interval;     /* plasma steps in one step of the field */
    /* The model is calibrated on the shear around cells, not within them, so with cells the field
     * sees the velocity averaged over this many plasma steps. Zero for the velocity as it is. */
    double ambient_steps;
    const rl_condition *conditions; /* of the openings; borrowed */
} rl_damage_options;

typedef struct {
    const rl_plasma *plasma;
    rl_damage_options options;
    rl_field state, next; /* RL_DAMAGE_COMPONENTS in double precision */
    rl_field ambient;     /* the velocity that the field sees */
    rl_halo halo;
    int64_t unconverged; /* nodes of this rank whose orientation did not settle in the last step */
} rl_damage;

/* Undamaged spheres everywhere. Collective. */
rl_status rl_damage_create(const rl_plasma *plasma, const rl_damage_options *options,
                           rl_damage **damage);
void rl_damage_destroy(rl_damage *damage);

/* Takes in the velocity that the plasma last kept, as the `sample`th one, from 1. Collective. */
void rl_damage_sense(rl_damage *damage, int64_t sample);

/* Advances the field by a number of plasma steps in the flow last sensed. Collective. */
void rl_damage_advance(rl_damage *damage, double steps);

#endif
