/* "Fitted" means to tubes of 13 to 40 um and to blood in bulk, with an eye on capillaries. A change
 * to those calls for the studies named `elastic_*`. */
#include "cells/elastic.h"

/* Olla's law, with no near part. Neighbours hinder the drift as they hinder settling (Richardson
 * and Zaki 1954). */
static const rl_lift_law LIFT = {
    .near_screening = HUGE_VAL, .far_screening = HUGE_VAL, .hindrance = 4.65, .range = 12};

/* docs/validation.md has the runs behind these, under "Elastic cells". */
static const rl_validated_range VALIDATED = {
    .width = {.least = 8e-6,
              .most = 200e-6,
              .below = "The cells stay ellipsoids, so blood is 20 % too viscous in a tube of 6 µm, "
                       "at a discharge hematocrit of 40 %. No slit was measured"},
    .spacing = {.least = 1e-6, .most = 1e-6},
    .discharge_hematocrit = {.least = 0.15, .most = 0.60},
    .tube_hematocrit = {.least = 0.09, .most = 0.53},
    .wall_shear_rate = {.least = 400, .most = 8000},
    .bulk_shear_rate =
        {.least = 7,
         .most = 600,
         .above = "Blood at 45 % thins no further, and is about 20 % too viscous at 3000/s"},
    .when_lifted_alone = "the lift was fitted to suspensions, and adds to a cell's own: for the "
                         "paths of a few cells by a wall, set cells.lift to off",
};

const rl_cell_laws rl_elastic_cell = {
    .red_cell =
        {
            .semi_axes = {{1.6e-6, 3.75e-6, 3.75e-6}}, /* a human cell's 94 fL and 7.5 um */
            .viscosity_ratio = 5,                      /* a real cell's */
            .tank_treading = NAN,
            .lift = 0.35,          /* fitted; the one closure */
            .shear_modulus = 5e-7, /* fitted; as stiff as a sphere whose membrane has 1.25 uN/m */
            .membrane_viscosity = 1.4e-8, /* fitted */
        },
    .translational_friction = 100, /* so high that a cell does not slip */
    .rotational_friction = 100,
    .contact_energy = 2e-19,       /* fitted */
    .aggregation_energy = 1.5e-17, /* fitted in bulk */
    .aggregation_range = 1.2e-6,   /* the calibrated cell's */
    .area_slack = 0.03,
    .membrane_share = 1.5,      /* fitted, so that blood at 42 % and 40000/s has Zhang's index */
    .highest_hematocrit = 0.62, /* they are packed as rigid bodies */
    .step_follows_load = true,
    .lift_law = &LIFT,
    .validated = &VALIDATED,
};
