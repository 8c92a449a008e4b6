/* The section `cells` of a case, in SI. Its model gives the defaults. */
#ifndef RL_CASE_CELL_SETTINGS_H
#define RL_CASE_CELL_SETTINGS_H

#include "case/given.h"
#include "case/schema.h"
#include "cells/models.h"

typedef struct {
    rl_vec3 position, axis, semi_axes;
} rl_placed_cell;

typedef struct {
    int given;
    rl_label x, y, z, axis_x, axis_y, axis_z;
} rl_position_columns;

typedef struct {
    rl_label name;
    int like, aggregation;
    double fraction, viscosity_ratio, tank_treading, sheath, lift;
    double shear_modulus, membrane_viscosity; /* NaN for a rigid kind */
    rl_vec3 semi_axes;
} rl_kind_settings;

typedef struct {
    int given, model, aggregation; /* the second is an rl_cell_model */
    double hematocrit, discharge_hematocrit, sheath, lift, aggregation_energy, aggregation_range,
        seed, viscosity_ratio, tank_treading, translational_friction, rotational_friction,
        contact_energy, move_every;
    double shear_modulus, membrane_viscosity, area_slack; /* NaN for rigid cells */
    rl_vec3 semi_axes, external_force, origin;
    rl_path positions;
    rl_label position_unit;
    rl_position_columns columns;
    rl_item_list place; /* of rl_placed_cell */
    rl_item_list kinds; /* of rl_kind_settings */
} rl_cell_settings;

/* Fills in what the case leaves out, and checks the rest. `usual` is the model if it names none. */
rl_status rl_cell_settings_complete(const rl_document *document, rl_cell_model usual,
                                    rl_cell_settings *cells);

/* Refuses an opening's hematocrit at which these cells, once complete, would jam. */
rl_status rl_cell_settings_check_inlet(const rl_document *document, const rl_cell_settings *cells,
                                       const char *opening, double hematocrit);

/* The tube hematocrit that they ask for; NaN if they are placed, or left to the inlets. */
double rl_starting_hematocrit(const rl_cell_settings *cells);

static inline bool rl_cells_are_placed(const rl_cell_settings *cells) {
    return cells->place.items || cells->positions.text[0];
}

#endif
