/* "Fitted in tubes" means to the viscosity and the Fahraeus effect at 20, 40 and 100 um, discharge
 * hematocrits of 20 and 45 % and 100 diameters a second. Those constants were fitted together, so a
 * change to one calls for `tools/validate tube other_tubes rheometer`. */
#include "cells/calibrated.h"

const rl_lift_law rl_calibrated_lift = {
    .near_reach = 1.92,    /* fitted in tubes */
    .near_screening = 0.5, /* likewise */
    .far_screening = 0.11, /* likewise */
    .range = 12,           /* where 1 / y^2 is under 1 % of its value at one radius */
};

/* The lift gathers the cells, so their share is judged by the cell's own crowding. */
static double strain_shielding(const rl_cell *cell, double hematocrit) {
    const double alone = 0.42;      /* fitted to a lone cell in shear, at viscosity ratios to 10 */
    const double halved_at = 0.029; /* fitted to blood in a Couette cell */
    (void)hematocrit;
    return alone / (1 + cell->crowding / halved_at);
}

static const rl_validated_range VALIDATED = {0};

const rl_cell_laws rl_calibrated_cell = {
    .red_cell =
        {
            .semi_axes = {{1.6e-6, 3.75e-6, 3.75e-6}}, /* a human cell's 94 fL and 7.5 um */
            .viscosity_ratio = 5.5,                    /* fitted in tubes */
            .tank_treading = 2, /* likewise; above 1, so it does not tumble */
            .sheath = 0.4e-6,   /* likewise; a drop of the cell's volume thickens too little */
            .lift = 0.7,        /* likewise; it makes the cell-free layer */
        },
    /* The fit was made with these three, which are those of the model `melchionna`. */
    .translational_friction = 1,
    .rotational_friction = 1.5,
    .contact_energy = 7e-19,
    .aggregation_energy = 1e-17, /* at most 13 pN; chosen for the viscosity of blood at 5/s */
    .aggregation_range = 1.2e-6, /* the gap over which that energy is spent */
    .highest_hematocrit = 0.55,  /* rigid cells of this shape jam above it */
    .full_envelope = true,       /* envelopes that add up thicken dense blood too much */
    .step_follows_load = true,
    .lift_law = &rl_calibrated_lift,
    .validated = &VALIDATED,
    .kick = rl_coupling_kick,
    .drift = rl_cell_drift,
    .strain_shielding = strain_shielding,
};
