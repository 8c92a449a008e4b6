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

static const char TOO_DENSE[] =
    "Viscosity is 14 % too high in a tube of 20 µm at a discharge hematocrit of 66 %, and 16 % too "
    "low in one of 40 µm at 62 %. Nothing between 45 % and those was measured";

/* docs/model.md has the runs behind these, under "The validated range". */
static const rl_validated_range VALIDATED = {
    .width =
        {.least = 16e-6,
         .most = 100e-6,
         .below =
             "Rigid cells cannot fold, so blood is too viscous: by 35 % in a tube of 13 µm, "
             "and by about 60 % (55 to 70) in one of 10 µm, at a discharge hematocrit near 40 %. "
             "Nothing narrower, and no slit, was measured",
         .above = "No wider vessel was measured, but blood in bulk is 13 % too viscous at "
                  "150/s and 19 % at 500/s"},
    .spacing = {.least = 0.67e-6, .most = 1.5e-6},
    .discharge_hematocrit = {.least = 0.15, .most = 0.45, .above = TOO_DENSE},
    .tube_hematocrit = {.least = 0.095, .most = 0.39, .above = TOO_DENSE},
    .wall_shear_rate = {.least = 400,
                        .most = 3200,
                        .below = "Slower blood thickens by forming rouleaux, and the error has "
                                 "not been measured in a vessel"},
    .bulk_shear_rate =
        {.least = 5,
         .most = 50,
         .above = "Rigid cells do not thin blood by deforming: at 45 % it is 13 % too viscous "
                  "at 150/s and 19 % at 500/s. Nothing faster was measured"},
    .when_lifted_alone = "the lift was fitted to suspensions, so do not trust the paths of a few "
                         "cells by a wall. The error has not been measured",
    .at_branches =
        "rigid cells show plasma skimming, but a branch's share of them is off by 0.03 in the root "
        "mean square, and 0.05 at worst. That of elastic cells is off by 0.016 or less",
};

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
};
