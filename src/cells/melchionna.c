#include "cells/melchionna.h"

#include "cells/calibrated.h"

/* It is biased wherever it was compared, so one note stands for most limits. docs/model.md has the
 * runs, under "The validated range". */
static const rl_validated_range VALIDATED = {
    .width = {.least = 20e-6,
              .most = 40e-6,
              .below =
                  "Rigid cells cannot fold, so blood is 29 % too viscous in a tube of 10 µm, "
                  "at a discharge hematocrit of 45 %. Nothing narrower, and no slit, was measured"},
    .in_suspension =
        "the cells of the model melchionna stay too near the wall. In a tube of 20 µm "
        "at a discharge hematocrit of 45 %, viscosity is 16 % too high and Ht/Hd 0.13 too high. "
        "It was compared with blood only near that hematocrit, at 100 diameters a second",
    .when_lifted_alone =
        "the lift was fitted to suspensions of the calibrated cell, so do not "
        "trust the paths of a few cells by a wall. The error has not been measured",
};

const rl_cell_laws rl_melchionna_cell = {
    .red_cell =
        {
            .semi_axes = {{2e-6, 4e-6, 4e-6}}, /* the paper's, which hold 134 fL */
            .viscosity_ratio = 5, /* the paper's tau of 3 within a cell and 1 outside */
            .tank_treading = NAN, /* Jeffery's 0.6; the paper has 0.63 */
            .sheath = 0,
            .lift = 0,
        },
    .translational_friction = 1, /* Stokes's drag on the sphere of equal volume */
    .rotational_friction = 1.5,  /* of the same order as that sphere's; not fitted */
    .contact_energy = 7e-19,     /* not fitted; stiffer contacts would need shorter steps */
    .aggregation_energy = 1e-17, /* the paper has no attraction: these are the calibrated cell's */
    .aggregation_range = 1.2e-6,
    .highest_hematocrit = 0.55, /* rigid cells of this shape jam above it */
    .full_envelope = false,     /* the paper's eq. 23 */
    .step_follows_load = false,
    .lift_law = &rl_calibrated_lift, /* if a case asks for a lift, which the paper lacks */
    .validated = &VALIDATED,
};
