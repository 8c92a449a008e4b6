#include "case/cell_settings.h"

#include "geometry/geometry.h"
#include "suspension/hematocrit_control.h"

#include <strings.h>

static const double HIGHEST_HEMATOCRIT = 0.55;

/* docs/model.md gives the reasons. A B of NaN is Jeffery's, for a rigid body. */
static const rl_kind_settings MODELS[] = {
    [RL_MELCHIONNA] = {.semi_axes = {{2e-6, 4e-6, 4e-6}},
                       .viscosity_ratio = 5,
                       .tank_treading = NAN},
    [RL_CALIBRATED] = {.semi_axes = {{1.6e-6, 3.75e-6, 3.75e-6}},
                       .viscosity_ratio = 5.5,
                       .tank_treading = 2,
                       .sheath = 0.4e-6,
                       .lift = 0.7}};

static const double AGGREGATION_ENERGY = 1e-17, AGGREGATION_RANGE = 1.2e-6;

enum { RED_CELL, STIFF_CELL, PLATELET };

static const rl_kind_settings PLATELETS = {
    .semi_axes = {{0.75e-6, 1.5e-6, 1.5e-6}}, .viscosity_ratio = 10, .tank_treading = NAN};

static bool is_auto(const rl_document *document, const char *path) {
    const rl_entry *entry =
        rl_entry_find(document->root, rl_path_format("%s.tank_treading", path).text);
    return entry && entry->text && strcasecmp(entry->text, "auto") == 0;
}

static rl_status inherit(const rl_document *document, const char *path,
                         const rl_kind_settings *from, rl_kind_settings *kind) {
    if (!rl_given(kind->semi_axes.x))
        kind->semi_axes = from->semi_axes;
    if (!is_auto(document, path))
        kind->tank_treading = rl_given_or(kind->tank_treading, from->tank_treading);
    kind->viscosity_ratio = rl_given_or(kind->viscosity_ratio, from->viscosity_ratio);
    kind->sheath = rl_given_or(kind->sheath, from->sheath);
    kind->lift = rl_given_or(kind->lift, from->lift);
    kind->aggregation = kind->aggregation < 0 ? from->aggregation : kind->aggregation;
    if (kind->viscosity_ratio < 1 || kind->viscosity_ratio > 100)
        return RL_BAD_KEY(document, rl_path_format("%s.viscosity_ratio", path).text,
                          "%g is out of range: give from 1 to 100", kind->viscosity_ratio);
    if (kind->lift > 5)
        return RL_BAD_KEY(document, rl_path_format("%s.lift", path).text,
                          "cells would drift faster than they flow: give at most 5");
    return RL_OK;
}

static rl_status complete_kinds(const rl_document *document, const rl_kind_settings *red,
                                rl_settings *s) {
    rl_kind_settings stiff = *red, *kinds = s->cells.kinds.items;
    stiff.tank_treading = NAN;
    stiff.lift = 0;
    stiff.viscosity_ratio = rl_min(3 * red->viscosity_ratio, 100);
    const bool placed = s->cells.place.items || s->cells.positions.text[0];
    double total = rl_given_or(rl_starting_hematocrit(s), 0);
    if (s->cells.kinds.count >= RL_MOST_KINDS || (kinds && placed))
        return RL_BAD_KEY(document, "cells.kinds",
                          "give at most %d kinds, and a hematocrit for the red cells",
                          RL_MOST_KINDS - 1);
    for (size_t k = 0; kinds && k < s->cells.kinds.count; k++) {
        const rl_path path = rl_path_format("cells.kinds.%zu", k);
        RL_TRY(inherit(document, path.text,
                       kinds[k].like == RED_CELL     ? red
                       : kinds[k].like == STIFF_CELL ? &stiff
                                                     : &PLATELETS,
                       &kinds[k]));
        if (kinds[k].viscosity_ratio > 1 && red->viscosity_ratio == 1)
            return RL_BAD_KEY(document, path.text,
                              "the red cells have no viscosity contrast, so no other kind can: "
                              "give it a viscosity_ratio of 1");
        if (kinds[k].aggregation && !red->aggregation)
            return RL_BAD_KEY(
                document, path.text,
                "its aggregation needs that of the red cells: set cells.aggregation to on");
        if (strcasecmp(kinds[k].name.text, "red") == 0)
            return RL_BAD_KEY(document, path.text,
                              "the results call the usual cells red: choose another name");
        total += kinds[k].fraction;
    }
    if (total > HIGHEST_HEMATOCRIT * (1 + 1e-9))
        return RL_BAD_KEY(document, kinds ? "cells.kinds" : "cells.hematocrit",
                          "rigid cells jam at %g %%: ask for at most %g %%", 100 * total,
                          100 * HIGHEST_HEMATOCRIT);
    return RL_OK;
}

static rl_status complete_aggregation(const rl_document *document, rl_settings *s) {
    if (!s->cells.aggregation)
        return rl_given(s->cells.aggregation_energy) || rl_given(s->cells.aggregation_range)
                   ? RL_BAD_KEY(
                         document,
                         rl_given(s->cells.aggregation_energy) ? "cells.aggregation_energy"
                                                               : "cells.aggregation_range",
                         "the cells do not aggregate: set cells.aggregation to on, or remove this")
                   : RL_OK;
    s->cells.aggregation_energy = rl_given_or(s->cells.aggregation_energy, AGGREGATION_ENERGY);
    s->cells.aggregation_range = rl_given_or(s->cells.aggregation_range, AGGREGATION_RANGE);
    if (s->cells.aggregation_range > rl_largest(s->cells.semi_axes))
        return RL_BAD_KEY(document, "cells.aggregation_range",
                          "this is more than a cell's radius: about 1 um is usual");
    return RL_OK;
}

static rl_status complete_placed(const rl_document *document, rl_settings *s) {
    rl_placed_cell *placed = s->cells.place.items;
    for (size_t i = 0; placed && i < s->cells.place.count; i++) {
        if (!rl_given(placed[i].semi_axes.x))
            placed[i].semi_axes = s->cells.semi_axes;
        if (!rl_given(placed[i].axis.x))
            placed[i].axis = rl_vec(0, 1, 0);
        if (rl_norm(placed[i].axis) == 0)
            return RL_BAD_KEY(document, rl_path_format("cells.place.%zu.axis", i).text,
                              "this has no direction: give one such as [0, 1, 0]");
    }
    return RL_OK;
}

double rl_starting_hematocrit(const rl_settings *s) {
    return rl_given_or(s->cells.hematocrit, RL_TUBE_OVER_DISCHARGE * s->cells.discharge_hematocrit);
}

double rl_highest_inlet_hematocrit(const rl_settings *s) {
    const rl_opening_settings *openings = s->openings.items;
    double highest = NAN;
    for (size_t o = 0; o < s->openings.count; o++)
        highest = fmax(openings[o].hematocrit, highest);
    return highest;
}

static rl_status check_inlets(const rl_document *document, const rl_settings *s) {
    const rl_opening_settings *openings = s->openings.items;
    const rl_kind_settings *kinds = s->cells.kinds.items;
    double others = 0;
    for (size_t k = 0; k < s->cells.kinds.count; k++)
        others += kinds[k].fraction;
    const double to_tube = rl_given(s->cells.discharge_hematocrit) ? RL_TUBE_OVER_DISCHARGE : 1,
                 most = rl_min((HIGHEST_HEMATOCRIT - others) / to_tube, HIGHEST_HEMATOCRIT);
    for (size_t o = 0; o < s->openings.count; o++)
        if (openings[o].hematocrit > most * (1 + 1e-9))
            return RL_BAD_KEY(
                document, rl_path_format("openings.%s.hematocrit", openings[o].name.text).text,
                "rigid cells jam at %g %%: ask for at most %g %%%s", 100 * openings[o].hematocrit,
                100 * most, others > 0 ? ", beside the other kinds" : "");
    return RL_OK;
}

rl_status rl_cell_settings_complete(const rl_document *document, rl_cell_model usual,
                                    rl_settings *s) {
    if (!rl_given(rl_starting_hematocrit(s)) && !s->cells.place.items &&
        !s->cells.positions.text[0] && !rl_given(rl_highest_inlet_hematocrit(s)))
        return RL_BAD_KEY(document, "cells.hematocrit",
                          "how many cells is not said: give a hematocrit, or a list under place");
    if (s->cells.discharge_hematocrit > HIGHEST_HEMATOCRIT)
        return RL_BAD_KEY(document, "cells.discharge_hematocrit",
                          "rigid cells would jam: ask for at most %g %%", 100 * HIGHEST_HEMATOCRIT);
    if (rl_given(s->cells.discharge_hematocrit) &&
        (s->geometry.shape == RL_COUETTE || s->geometry.shape == RL_BOX))
        return RL_BAD_KEY(document, "cells.discharge_hematocrit",
                          "nothing flows out of this shape: give cells.hematocrit");
    if (s->cells.move_every > 32)
        return RL_BAD_KEY(document, "cells.move_every",
                          "cells would outrun their own flow: give at most 32");
    s->cells.model = s->cells.model < 0 ? (int)usual : s->cells.model;
    rl_kind_settings red = {.aggregation = s->cells.aggregation,
                            .viscosity_ratio = s->cells.viscosity_ratio,
                            .tank_treading = s->cells.tank_treading,
                            .sheath = s->cells.sheath,
                            .lift = s->cells.lift,
                            .semi_axes = s->cells.semi_axes};
    RL_TRY(inherit(document, "cells", &MODELS[s->cells.model], &red));
    s->cells.viscosity_ratio = red.viscosity_ratio;
    s->cells.tank_treading = red.tank_treading;
    s->cells.sheath = red.sheath;
    s->cells.lift = red.lift;
    s->cells.semi_axes = red.semi_axes;
    RL_TRY(complete_kinds(document, &red, s));
    RL_TRY(check_inlets(document, s));
    RL_TRY(complete_aggregation(document, s));
    return complete_placed(document, s);
}
