#include "case/cell_settings.h"

#include "suspension/hematocrit_control.h"

#include <strings.h>

static const double HIGHEST_VISCOSITY_RATIO = 100, HIGHEST_LIFT = 5, MOST_STEPS_A_MOVE = 32;

/* With no slack, the tension of a sphere has no value. */
static const double LEAST_SLACK = 0.005, MOST_SLACK = 0.5;

/* So that a hematocrit that is exactly at its limit passes. */
static const double ROUNDING = 1e-9;

/* The choices of `like`. */
enum { RED_CELL, STIFF_CELL, PLATELET };

/* The other kinds are of a usual size. Nothing in them was fitted. */
static const double STIFF_OVER_RED_VISCOSITY = 3, STIFF_OVER_RED_MODULUS = 1000;
static const rl_kind_defaults PLATELETS = {
    .semi_axes = {{0.75e-6, 1.5e-6, 1.5e-6}}, .viscosity_ratio = 10, .tank_treading = NAN};

static const rl_cell_laws *laws_of(const rl_cell_settings *cells) {
    return rl_cell_model_laws((rl_cell_model)cells->model);
}

static bool asks_for_jeffery(const rl_document *document, const char *path) {
    const rl_entry *entry =
        rl_entry_find(document->root, rl_path_format("%s.tank_treading", path).text);
    return entry && entry->text && strcasecmp(entry->text, "auto") == 0;
}

static rl_status inherit_membrane(const rl_document *document, const char *path,
                                  const rl_kind_defaults *from, rl_kind_settings *kind) {
    if (!(from->shear_modulus > 0)) {
        if (rl_given(kind->shear_modulus) || rl_given(kind->membrane_viscosity))
            return RL_BAD_KEY(
                document,
                rl_path_format("%s.%s", path,
                               rl_given(kind->shear_modulus) ? "shear_modulus"
                                                             : "membrane_viscosity")
                    .text,
                "this is for red cells with cells.model: elastic, and these are rigid: remove it");
        return RL_OK;
    }
    if (rl_given(kind->tank_treading))
        return RL_BAD_KEY(document, rl_path_format("%s.tank_treading", path).text,
                          "an elastic cell finds its own way to tank-tread: remove this");
    kind->shear_modulus = rl_given_or(kind->shear_modulus, from->shear_modulus);
    kind->membrane_viscosity = rl_given_or(kind->membrane_viscosity, from->membrane_viscosity);
    return RL_OK;
}

static rl_status inherit(const rl_document *document, const char *path,
                         const rl_kind_defaults *from, rl_kind_settings *kind) {
    RL_TRY(inherit_membrane(document, path, from, kind));
    if (!rl_given(kind->semi_axes.x))
        kind->semi_axes = from->semi_axes;
    if (!asks_for_jeffery(document, path))
        kind->tank_treading = rl_given_or(kind->tank_treading, from->tank_treading);
    kind->viscosity_ratio = rl_given_or(kind->viscosity_ratio, from->viscosity_ratio);
    kind->sheath = rl_given_or(kind->sheath, from->sheath);
    kind->lift = rl_given_or(kind->lift, from->lift);
    if (kind->viscosity_ratio < 1 || kind->viscosity_ratio > HIGHEST_VISCOSITY_RATIO)
        return RL_BAD_KEY(document, rl_path_format("%s.viscosity_ratio", path).text,
                          "%g is out of range: give from 1 to %g", kind->viscosity_ratio,
                          HIGHEST_VISCOSITY_RATIO);
    if (kind->lift > HIGHEST_LIFT)
        return RL_BAD_KEY(document, rl_path_format("%s.lift", path).text,
                          "cells would drift faster than they flow: give at most %g", HIGHEST_LIFT);
    return RL_OK;
}

static rl_status complete_red_cells(const rl_document *document, rl_cell_settings *cells) {
    const rl_cell_laws *laws = laws_of(cells);
    rl_kind_settings red = {.viscosity_ratio = cells->viscosity_ratio,
                            .tank_treading = cells->tank_treading,
                            .sheath = cells->sheath,
                            .lift = cells->lift,
                            .shear_modulus = cells->shear_modulus,
                            .membrane_viscosity = cells->membrane_viscosity,
                            .semi_axes = cells->semi_axes};
    RL_TRY(inherit(document, "cells", &laws->red_cell, &red));
    cells->viscosity_ratio = red.viscosity_ratio;
    cells->tank_treading = red.tank_treading;
    cells->sheath = red.sheath;
    cells->lift = red.lift;
    cells->shear_modulus = red.shear_modulus;
    cells->membrane_viscosity = red.membrane_viscosity;
    cells->semi_axes = red.semi_axes;
    cells->translational_friction =
        rl_given_or(cells->translational_friction, laws->translational_friction);
    cells->rotational_friction = rl_given_or(cells->rotational_friction, laws->rotational_friction);
    cells->contact_energy = rl_given_or(cells->contact_energy, laws->contact_energy);
    if (rl_given(cells->shear_modulus))
        cells->area_slack = rl_given_or(cells->area_slack, laws->area_slack);
    else if (rl_given(cells->area_slack))
        return RL_BAD_KEY(document, "cells.area_slack",
                          "this is for cells.model: elastic, and these cells are rigid: remove it");
    if (cells->area_slack < LEAST_SLACK || cells->area_slack > MOST_SLACK)
        return RL_BAD_KEY(document, "cells.area_slack",
                          "%g %% is out of range: give from %g to %g %%", 100 * cells->area_slack,
                          100 * LEAST_SLACK, 100 * MOST_SLACK);
    return RL_OK;
}

static rl_kind_defaults defaults_like(int like, const rl_cell_settings *red) {
    if (like == PLATELET)
        return PLATELETS;
    rl_kind_defaults defaults = {.semi_axes = red->semi_axes,
                                 .viscosity_ratio = red->viscosity_ratio,
                                 .tank_treading = red->tank_treading,
                                 .sheath = red->sheath,
                                 .lift = red->lift,
                                 .shear_modulus = red->shear_modulus,
                                 .membrane_viscosity = red->membrane_viscosity};
    if (like == STIFF_CELL && rl_given(red->shear_modulus)) {
        defaults.shear_modulus *= STIFF_OVER_RED_MODULUS;
        defaults.lift = 0;
    } else if (like == STIFF_CELL) {
        defaults.tank_treading = NAN;
        defaults.lift = 0;
        defaults.viscosity_ratio =
            rl_min(STIFF_OVER_RED_VISCOSITY * red->viscosity_ratio, HIGHEST_VISCOSITY_RATIO);
    }
    return defaults;
}

static rl_status complete_kind(const rl_document *document, const char *path,
                               const rl_cell_settings *red, rl_kind_settings *kind) {
    const rl_kind_defaults defaults = defaults_like(kind->like, red);
    RL_TRY(inherit(document, path, &defaults, kind));
    if (kind->aggregation < 0)
        kind->aggregation = kind->like != PLATELET && red->aggregation;
    if (kind->viscosity_ratio > 1 && red->viscosity_ratio == 1)
        return RL_BAD_KEY(document, path,
                          "the red cells have no viscosity contrast, so no other kind can: "
                          "give it a viscosity_ratio of 1");
    if (kind->aggregation && !red->aggregation)
        return RL_BAD_KEY(
            document, path,
            "its aggregation needs that of the red cells: set cells.aggregation to on");
    if (strcasecmp(kind->name.text, "red") == 0)
        return RL_BAD_KEY(document, path,
                          "the results call the usual cells red: choose another name");
    return RL_OK;
}

static double fraction_of_other_kinds(const rl_cell_settings *cells) {
    const rl_kind_settings *kinds = cells->kinds.items;
    double fraction = 0;
    for (size_t k = 0; kinds && k < cells->kinds.count; k++)
        fraction += kinds[k].fraction;
    return fraction;
}

static rl_status complete_kinds(const rl_document *document, rl_cell_settings *cells) {
    rl_kind_settings *kinds = cells->kinds.items;
    if (cells->kinds.count >= RL_MOST_KINDS || (kinds && rl_cells_are_placed(cells)))
        return RL_BAD_KEY(document, "cells.kinds",
                          "give at most %d kinds, and a hematocrit for the red cells",
                          RL_MOST_KINDS - 1);
    for (size_t k = 0; kinds && k < cells->kinds.count; k++)
        RL_TRY(
            complete_kind(document, rl_path_format("cells.kinds.%zu", k).text, cells, &kinds[k]));
    const double highest = laws_of(cells)->highest_hematocrit;
    const double total =
        rl_given_or(rl_starting_hematocrit(cells), 0) + fraction_of_other_kinds(cells);
    if (total > highest * (1 + ROUNDING))
        return RL_BAD_KEY(document, kinds ? "cells.kinds" : "cells.hematocrit",
                          "these cells jam at %g %%: ask for at most %g %%", 100 * total,
                          100 * highest);
    return RL_OK;
}

static rl_status refuse_without_aggregation(const rl_document *document, const char *key,
                                            double value) {
    if (!rl_given(value))
        return RL_OK;
    return RL_BAD_KEY(document, key,
                      "the cells do not aggregate: set cells.aggregation to on, or remove this");
}

static rl_status complete_aggregation(const rl_document *document, rl_cell_settings *cells) {
    if (!cells->aggregation) {
        RL_TRY(refuse_without_aggregation(document, "cells.aggregation_energy",
                                          cells->aggregation_energy));
        return refuse_without_aggregation(document, "cells.aggregation_range",
                                          cells->aggregation_range);
    }
    const rl_cell_laws *laws = laws_of(cells);
    cells->aggregation_energy = rl_given_or(cells->aggregation_energy, laws->aggregation_energy);
    cells->aggregation_range = rl_given_or(cells->aggregation_range, laws->aggregation_range);
    if (cells->aggregation_range > rl_largest(cells->semi_axes))
        return RL_BAD_KEY(document, "cells.aggregation_range",
                          "this is more than a cell's radius: about 1 um is usual");
    return RL_OK;
}

static rl_status complete_placed(const rl_document *document, rl_cell_settings *cells) {
    rl_placed_cell *placed = cells->place.items;
    for (size_t i = 0; placed && i < cells->place.count; i++) {
        if (!rl_given(placed[i].semi_axes.x))
            placed[i].semi_axes = cells->semi_axes;
        if (!rl_given(placed[i].axis.x))
            placed[i].axis = rl_vec(0, 1, 0);
        if (rl_norm(placed[i].axis) == 0)
            return RL_BAD_KEY(document, rl_path_format("cells.place.%zu.axis", i).text,
                              "this has no direction: give one such as [0, 1, 0]");
    }
    return RL_OK;
}

double rl_starting_hematocrit(const rl_cell_settings *cells) {
    return rl_given_or(cells->hematocrit, RL_TUBE_OVER_DISCHARGE * cells->discharge_hematocrit);
}

rl_status rl_cell_settings_check_inlet(const rl_document *document, const rl_cell_settings *cells,
                                       const char *opening, double hematocrit) {
    const double highest = laws_of(cells)->highest_hematocrit;
    const double others = fraction_of_other_kinds(cells);
    const double to_tube = rl_given(cells->discharge_hematocrit) ? RL_TUBE_OVER_DISCHARGE : 1;
    const double most = rl_min((highest - others) / to_tube, highest);
    if (hematocrit > most * (1 + ROUNDING))
        return RL_BAD_KEY(document, rl_path_format("openings.%s.hematocrit", opening).text,
                          "these cells jam at %g %%: ask for at most %g %%%s", 100 * hematocrit,
                          100 * most, others > 0 ? ", beside the other kinds" : "");
    return RL_OK;
}

rl_status rl_cell_settings_complete(const rl_document *document, rl_cell_model usual,
                                    rl_cell_settings *cells) {
    if (cells->model < 0)
        cells->model = (int)usual;
    const double highest = laws_of(cells)->highest_hematocrit;
    if (cells->discharge_hematocrit > highest)
        return RL_BAD_KEY(document, "cells.discharge_hematocrit",
                          "these cells would jam: ask for at most %g %%", 100 * highest);
    if (cells->move_every > MOST_STEPS_A_MOVE)
        return RL_BAD_KEY(document, "cells.move_every",
                          "cells would outrun their own flow: give at most %g", MOST_STEPS_A_MOVE);
    RL_TRY(complete_red_cells(document, cells));
    RL_TRY(complete_kinds(document, cells));
    RL_TRY(complete_aggregation(document, cells));
    return complete_placed(document, cells);
}
