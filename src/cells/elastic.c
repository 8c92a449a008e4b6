/* "Fitted" means to tubes of 20 and 40 um at 100 diameters a second and to blood in bulk at 500/s,
 * with an eye on narrower tubes. A change to those calls for the studies named `elastic_*`. */
#include "cells/elastic.h"

/* Olla's law, with no screening and no near part. */
static const rl_lift_law LIFT = {
    .near_screening = HUGE_VAL, .far_screening = HUGE_VAL, .range = 12};

static const rl_validated_range VALIDATED = {0};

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
