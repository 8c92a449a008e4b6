/* All that the rest of the program asks of a model of the cells. Each model fills in one of these,
 * in a file of its own that holds all its constants. */
#ifndef RL_CELLS_LAWS_H
#define RL_CELLS_LAWS_H

#include "cells/coupling.h"
#include "cells/lift.h"
#include "cells/validated_range.h"

/* What a kind of particle has where the case does not say, in SI. docs/case.md describes each. */
typedef struct {
    rl_vec3 semi_axes;
    double viscosity_ratio;
    double tank_treading; /* B; NaN for Jeffery's, which is that of a rigid body */
    double sheath, lift;
    double shear_modulus, membrane_viscosity; /* zero for a rigid one */
} rl_kind_defaults;

typedef struct {
    /* The defaults of the keys under `cells`, in SI. */
    rl_kind_defaults red_cell;
    double translational_friction, rotational_friction, contact_energy;
    double aggregation_energy, aggregation_range, area_slack;

    /* The stress in an elastic cell's membrane, over the steady shear stress of its blood. */
    double membrane_share;

    double highest_hematocrit;   /* of all kinds together; above it they jam */
    bool full_envelope;          /* see rl_envelope */
    bool step_follows_load;      /* whether a flow that presses contacts harder shortens the step */
    const rl_lift_law *lift_law; /* for the kinds whose lift is not zero */
    const rl_validated_range *validated;
} rl_cell_laws;

#endif
