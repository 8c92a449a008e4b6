/* "Fitted" means to tubes of 20 and 40 um at 100 diameters a second and to blood in bulk at 500/s,
 * with an eye on narrower tubes. A change to those calls for the studies named `elastic_*`. */
#include "cells/elastic.h"

/* Olla's law, with no screening and no near part. */
static const rl_lift_law LIFT = {
    .near_screening = HUGE_VAL, .far_screening = HUGE_VAL, .range = 12};

static const char TOO_DENSE[] = "At a discharge hematocrit of 60 %, viscosity is 27 % too high in "
                                "a tube of 13 µm, and 11 % too low in one of 28 µm";

/* docs/validation.md has the runs behind these, under "Elastic cells". */
static const rl_validated_range VALIDATED = {
    .width = {.least = 13e-6,
              .most = 64e-6,
              .below = "The cells stay ellipsoids, so blood is 34 to 38 % too viscous in tubes of "
                       "6 to 10 µm, at a discharge hematocrit of 40 %. No slit was measured"},
    .spacing = {.least = 1e-6, .most = 1e-6},
    .discharge_hematocrit = {.least = 0.15, .most = 0.45, .above = TOO_DENSE},
    .tube_hematocrit = {.least = 0.09, .most = 0.38, .above = TOO_DENSE},
    .wall_shear_rate = {.least = 400, .most = 8000},
    .bulk_shear_rate =
        {.least = 50,
         .most = 500,
         .above = "Blood at 46 % is about 25 % too viscous at 3000/s, and 35 % at 40000/s"},
    .when_lifted_alone = "the lift was fitted to suspensions, and adds to a cell's own: for the "
                         "paths of a few cells by a wall, set cells.lift to off",
    .at_branches = "how elastic cells divide at a branch has not been compared with blood",
};

const rl_cell_laws rl_elastic_cell = {
    .red_cell =
        {
            .semi_axes = {{1.6e-6, 3.75e-6, 3.75e-6}}, /* a human cell's 94 fL and 7.5 um */
            .viscosity_ratio = 4,                      /* fitted; a real cell's is about 5 */
            .tank_treading = NAN,
            .lift = 0.07,          /* fitted; the one closure */
            .shear_modulus = 1e-6, /* a sphere with a real membrane's 2.5 uN/m is as stiff */
        },
    .translational_friction = 100, /* so high that a cell does not slip */
    .rotational_friction = 100,
    .contact_energy = 2e-19,     /* fitted */
    .aggregation_energy = 1e-17, /* these two are the calibrated cell's */
    .aggregation_range = 1.2e-6,
    .area_slack = 0.03,
    .membrane_share = 2.2,      /* fitted, so that blood at 42 % and 40000/s has Zhang's index */
    .highest_hematocrit = 0.62, /* they are packed as rigid bodies */
    .step_follows_load = true,
    .lift_law = &LIFT,
    .validated = &VALIDATED,
};
