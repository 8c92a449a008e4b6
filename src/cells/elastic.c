#include "cells/elastic.h"

/* Olla's law, unscreened. */
static const rl_lift_law LIFT = {.near_screening = 1, .far_screening = HUGE_VAL, .range = 12};

static const rl_validated_range VALIDATED = {0};

const rl_cell_laws rl_elastic_cell = {
    .red_cell =
        {
            .semi_axes = {{1.6e-6, 3.75e-6, 3.75e-6}},
            .viscosity_ratio = 4,
            .lift = 0.07,
            .tank_treading = NAN,
            .shear_modulus = 1e-6,
        },
    .translational_friction = 100,
    .rotational_friction = 100,
    .contact_energy = 2e-19,
    .aggregation_energy = 1e-17,
    .aggregation_range = 1.2e-6,
    .area_slack = 0.03,
    .membrane_share = 1.9,
    .highest_hematocrit = 0.62,
    .step_follows_load = true,
    .lift_law = &LIFT,
    .validated = &VALIDATED,
};
