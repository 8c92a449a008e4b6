#include "case/settings.h"

#include "geometry/geometry.h"

#include <string.h>
#include <strings.h>

static const double PLASMA_DENSITY = 1025, PLASMA_VISCOSITY = 1.2e-3, BLOOD_DENSITY = 1056,
                    BLOOD_VISCOSITY = 3.5e-3;
static const double HIGHEST_HEMATOCRIT = 0.55;

/* At most one key of each group may be given. */
static const char *const RIVALS[][6] = {{"flow.mean_velocity", "flow.flow_rate",
                                         "flow.pressure_gradient", "flow.shear_rate",
                                         "flow.wall_shear_rate"},
                                        {"run.duration", "run.steps", "run.until"},
                                        {"lattice.time_step", "lattice.tau"},
                                        {"geometry.shape", "geometry.stl"},
                                        {"cells.hematocrit", "cells.place"}};

static bool has(const rl_document *document, const char *path) {
    const rl_entry *entry = rl_entry_find(document->root, path);
    return !rl_entry_is_unset(entry) && !(entry->text && strcasecmp(entry->text, "auto") == 0);
}

rl_status rl_settings_override(rl_document *document, const char *path, const char *value) {
    RL_TRY(rl_document_set(document, path, value));
    for (size_t g = 0; g < RL_COUNT(RIVALS); g++) {
        bool in_group = false;
        for (const char *const *key = RIVALS[g]; *key; key++)
            in_group = in_group || strcasecmp(*key, path) == 0;
        for (const char *const *key = RIVALS[g]; *key && in_group && has(document, path); key++)
            if (strcasecmp(*key, path) != 0 && has(document, *key))
                RL_TRY(rl_document_set(document, *key, "null"));
    }
    return RL_OK;
}

static rl_status check_rivals(const rl_document *document) {
    for (size_t g = 0; g < RL_COUNT(RIVALS); g++) {
        const char *first = NULL;
        for (const char *const *key = RIVALS[g]; *key; key++) {
            if (!has(document, *key))
                continue;
            if (first)
                return RL_BAD_KEY(document, *key, "this conflicts with %s: keep one of the two",
                                  first);
            first = *key;
        }
    }
    return RL_OK;
}

static rl_status check_sizes(const rl_document *document, rl_shape shape) {
    static const char *const sizes[] = {"diameter", "length",          "gap",           "height",
                                        "width",    "throat_diameter", "throat_length", "unit"};
    /* One letter for each size: required, optional or unused. */
    static const struct {
        const char *name, *use;
    } shapes[] = {[RL_TUBE] = {"a tube", "rr------"},
                  [RL_CHANNEL] = {"a channel", "-rr-r---"},
                  [RL_COUETTE] = {"a Couette cell", "-rr-r---"},
                  [RL_BOX] = {"a box", "-r-oo---"},
                  [RL_STENOSIS] = {"a stenosis", "rr---oo-"},
                  [RL_SURFACE] = {"an STL surface", "-------r"}};
    rl_path takes = {""};
    for (size_t i = 0; i < RL_COUNT(sizes); i++)
        if (shapes[shape].use[i] != '-')
            takes = rl_path_format("%s%s%s", takes.text, takes.text[0] ? ", " : "", sizes[i]);
    for (size_t i = 0; i < 2 * RL_COUNT(sizes); i++) {
        const char use = shapes[shape].use[i % RL_COUNT(sizes)];
        const rl_path path = rl_path_format("geometry.%s", sizes[i % RL_COUNT(sizes)]);
        if (i < RL_COUNT(sizes) && use == '-' && has(document, path.text))
            return RL_BAD_KEY(document, path.text, "%s has no such size: it takes %s",
                              shapes[shape].name, takes.text);
        if (i >= RL_COUNT(sizes) && use == 'r' && !has(document, path.text))
            return RL_BAD_KEY(document, path.text, "%s needs this key: add it, with its unit",
                              shapes[shape].name);
    }
    return RL_OK;
}

static rl_status complete_geometry(const rl_document *document, rl_settings *s) {
    if (s->geometry.shape < 0 && !s->geometry.stl.text[0])
        return RL_BAD_KEY(document, "geometry.shape",
                          "the vessel is missing: give a shape, or an stl file");
    RL_TRY(check_sizes(document, s->geometry.shape < 0 ? RL_SURFACE : (rl_shape)s->geometry.shape));
    if (s->geometry.shape == RL_BOX) {
        s->geometry.height = rl_given_or(s->geometry.height, s->geometry.length);
        s->geometry.width = rl_given_or(s->geometry.width, s->geometry.length);
    }
    if (s->geometry.shape == RL_STENOSIS) {
        s->geometry.throat_diameter =
            rl_given_or(s->geometry.throat_diameter, s->geometry.diameter / 2);
        s->geometry.throat_length = rl_given_or(
            s->geometry.throat_length, rl_min(2 * s->geometry.diameter, s->geometry.length));
        if (s->geometry.throat_diameter >= s->geometry.diameter)
            return RL_BAD_KEY(
                document, "geometry.throat_diameter",
                "the throat is no narrower than the tube: make it less than the diameter");
        if (s->geometry.throat_length > s->geometry.length * (1 + 1e-12))
            return RL_BAD_KEY(document, "geometry.throat_length",
                              "the narrowing is longer than the tube: make it at most the length");
    }
    return RL_OK;
}

static rl_status check_flow(const rl_document *document, const rl_settings *s) {
    const char *drive = NULL;
    for (const char *const *key = RIVALS[0]; *key; key++)
        drive = has(document, *key) ? *key : drive;
    const bool sheared = rl_given(s->flow.shear_rate) || rl_given(s->flow.wall_shear_rate);
    if (s->geometry.shape == RL_COUETTE && !sheared)
        return RL_BAD_KEY(document, drive ? drive : "flow.shear_rate",
                          "a Couette cell is driven by its walls: give flow.shear_rate");
    if (s->geometry.shape == RL_BOX && sheared)
        return RL_BAD_KEY(document, drive, "a box has no wall to shear at: use the shape couette");
    if (s->geometry.shape != RL_BOX && !drive)
        return RL_BAD_KEY(document, "flow",
                          "nothing drives the flow: give mean_velocity, flow_rate, "
                          "pressure_gradient or wall_shear_rate");
    if (s->geometry.shape == RL_BOX && !rl_given(s->run.steps) && !rl_period_given(s->run.duration))
        return RL_BAD_KEY(document, "run.duration",
                          "a box has no wall to steady it: give a duration or steps");
    return RL_OK;
}

static rl_status complete_cells(const rl_document *document, rl_settings *s) {
    if (!rl_given(s->cells.hematocrit) && !s->cells.place.items)
        return RL_BAD_KEY(document, "cells.hematocrit",
                          "how many cells is not said: give a hematocrit, or a list under place");
    if (s->cells.hematocrit > HIGHEST_HEMATOCRIT)
        return RL_BAD_KEY(document, "cells.hematocrit",
                          "rigid cells jam at %g %%: ask for at most %g %%",
                          100 * s->cells.hematocrit, 100 * HIGHEST_HEMATOCRIT);
    if (s->cells.viscosity_ratio < 1 || s->cells.viscosity_ratio > 100)
        return RL_BAD_KEY(document, "cells.viscosity_ratio",
                          "%g is out of range: give from 1 to 100", s->cells.viscosity_ratio);
    if (s->cells.move_every > 32)
        return RL_BAD_KEY(document, "cells.move_every",
                          "cells would outrun their own flow: give at most 32");
    if (!rl_given(s->cells.semi_axes.x))
        s->cells.semi_axes = rl_vec(2e-6, 4e-6, 4e-6);
    rl_placed_cell *placed = s->cells.place.items;
    for (size_t i = 0; i < s->cells.place.count; i++) {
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

rl_status rl_settings_read(const rl_document *document, rl_settings *s) {
    *s = (rl_settings){0};
    RL_TRY(rl_schema_read(rl_case_keys, document, s));
    RL_TRY(check_rivals(document));
    RL_TRY(complete_geometry(document, s));
    RL_TRY(check_flow(document, s));
    if (s->cells.given)
        RL_TRY(complete_cells(document, s));
    s->fluid.density =
        rl_given_or(s->fluid.density, s->cells.given ? PLASMA_DENSITY : BLOOD_DENSITY);
    s->fluid.viscosity =
        rl_given_or(s->fluid.viscosity, s->cells.given ? PLASMA_VISCOSITY : BLOOD_VISCOSITY);
    /* The power laws were fitted to the stress in whole blood, which plasma alone understates. */
    if (s->damage.given)
        s->damage.viscosity =
            rl_given_or(s->damage.viscosity, s->cells.given ? BLOOD_VISCOSITY : s->fluid.viscosity);
    if (s->output.pictures < 0)
        s->output.pictures = s->output.fields;
    return RL_OK;
}

void rl_settings_free(rl_settings *settings) {
    free(settings->cells.place.items);
    settings->cells.place = (rl_item_list){0};
}
