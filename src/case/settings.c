#include "case/settings.h"

#include "case/rivals.h"
#include "damage/morphology.h"
#include "geometry/geometry.h"
#include "plasma/rheology.h"

#include <string.h>
#include <strings.h>

static const double PLASMA_DENSITY = 1025, PLASMA_VISCOSITY = 1.2e-3, BLOOD_DENSITY = 1056,
                    BLOOD_VISCOSITY = 3.5e-3;

/* The usual fits to human blood, in SI: see docs/model.md. Casson's yield stress is a round figure.
 */
static const double REST_VISCOSITY = 0.16, YIELD_STRESS = 5e-3;
static const double CARREAU_TIME = 8.2, CARREAU_POWER = 0.2128, CARREAU_TRANSITION = 0.64;

/* In 1/s: the shear rates above which the volume is reported, unless the case gives others. */
static const double SHEAR_THRESHOLDS[] = {5000, 42000};

rl_status rl_settings_override(rl_document *document, const char *path, const char *value) {
    RL_TRY(rl_document_set(document, path, value));
    return rl_rivals_displace(document, path);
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
                  [RL_SURFACE] = {"a surface", "-------r"}};
    rl_path takes = {""};
    for (size_t i = 0; i < RL_COUNT(sizes); i++)
        if (shapes[shape].use[i] != '-')
            takes = rl_path_format("%s%s%s", takes.text, takes.text[0] ? ", " : "", sizes[i]);
    for (size_t i = 0; i < RL_COUNT(sizes); i++) {
        const rl_path path = rl_path_format("geometry.%s", sizes[i]);
        if (shapes[shape].use[i] == '-' && rl_key_is_set(document, path.text))
            return RL_BAD_KEY(document, path.text, "%s has no such size: it takes %s",
                              shapes[shape].name, takes.text);
    }
    for (size_t i = 0; i < RL_COUNT(sizes); i++) {
        const rl_path path = rl_path_format("geometry.%s", sizes[i]);
        if (shapes[shape].use[i] == 'r' && !rl_key_is_set(document, path.text))
            return RL_BAD_KEY(document, path.text, "%s needs this key: add it, with its unit",
                              shapes[shape].name);
    }
    return RL_OK;
}

static rl_status check_periodic(const rl_document *document, const rl_settings *s) {
    int named[3] = {0};
    for (const int *axis = s->geometry.periodic; *axis >= 0; axis++)
        if (named[*axis]++)
            return RL_BAD_KEY(document, "geometry.periodic", "%c is named twice: name it once",
                              'x' + *axis);
    if (s->geometry.shape >= 0 && named[1] + named[2] > 0)
        return RL_BAD_KEY(
            document, "geometry.periodic",
            "a built-in shape has its own periods, and its flow is along x: remove this");
    return RL_OK;
}

static rl_status complete_geometry(const rl_document *document, rl_settings *s) {
    if (rl_flow_is_imported(s) && !rl_given(s->geometry.unit))
        return RL_BAD_KEY(
            document, "geometry.unit",
            "a field's file does not say its units: give that of its lengths, such as m");
    if (s->geometry.shape < 0 && rl_surface_paths(s)->count == 0 && !rl_flow_is_imported(s))
        return RL_BAD_KEY(document, "geometry.shape",
                          "the vessel is missing: give a shape, or a surface file");
    RL_TRY(check_sizes(document, s->geometry.shape < 0 ? RL_SURFACE : (rl_shape)s->geometry.shape));
    RL_TRY(check_periodic(document, s));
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
    const char *drive = rl_rivals_drive(document);
    if (s->openings.items && (drive || s->geometry.periodic[0] >= 0))
        return RL_BAD_KEY(
            document, drive ? drive : "geometry.periodic",
            "this is for a periodic vessel, and the case has openings: keep one of the two");
    if (s->openings.items && s->geometry.shape >= 0 && s->geometry.shape != RL_TUBE &&
        s->geometry.shape != RL_STENOSIS)
        return RL_BAD_KEY(document, "openings",
                          "this shape is periodic: use a tube, a stenosis or a surface file");
    const bool sheared =
        rl_signal_given(&s->flow.shear_rate) || rl_signal_given(&s->flow.wall_shear_rate);
    if (s->geometry.shape == RL_COUETTE && !sheared)
        return RL_BAD_KEY(document, drive ? drive : "flow.shear_rate",
                          "a Couette cell is driven by its walls: give flow.shear_rate");
    if (s->geometry.shape == RL_BOX && sheared)
        return RL_BAD_KEY(document, drive, "a box has no wall to shear at: use the shape couette");
    if (s->geometry.shape != RL_BOX && !drive && !s->openings.items && s->bodies.count == 0)
        return RL_BAD_KEY(document, "flow",
                          "nothing drives the flow: give mean_velocity, flow_rate, "
                          "pressure_gradient or wall_shear_rate, or a list of openings");
    if (s->geometry.shape == RL_BOX && s->bodies.count == 0 && !rl_given(s->run.steps) &&
        !rl_period_given(s->run.duration))
        return RL_BAD_KEY(document, "run.duration",
                          "a box has no wall to steady it: give a duration or steps");
    return RL_OK;
}

/* Each item begins with its name. */
static rl_status check_names(const rl_document *document, const char *path,
                             const rl_item_list *list, size_t size) {
    for (size_t i = 0; i < list->count; i++)
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcasecmp((const char *)list->items + i * size,
                           (const char *)list->items + earlier * size) == 0)
                return RL_BAD_KEY(document, rl_path_format("%s.%zu.name", path, i).text,
                                  "an earlier item has this name too: choose another");
    return RL_OK;
}

static const double MOST_FLUCTUATIONS = 0.25;

static rl_status check_opening(const rl_document *document, const rl_opening_settings *o) {
    const rl_path path = rl_path_format("openings.%s", o->name.text);
    const bool by_pressure =
        rl_signal_given(&o->pressure) || rl_given(o->resistance) || rl_given(o->distal_resistance);
    const int flows = rl_signal_given(&o->flow_rate) + rl_signal_given(&o->mean_velocity);
    if (flows + rl_given(o->share) + by_pressure + rl_switched_on(o->closed) != 1)
        return RL_BAD_KEY(document, path.text,
                          "an opening takes one condition: give a flow_rate, a mean_velocity or a "
                          "share; or a pressure, a "
                          "resistance or both; or closed: true");
    if (rl_given(o->compliance) != rl_given(o->distal_resistance))
        return RL_BAD_KEY(document, path.text,
                          "a Windkessel has a resistance, a compliance and a distal_resistance: "
                          "give the last two together");
    if (o->profile >= 0 && flows == 0)
        return RL_BAD_KEY(document, rl_path_format("%s.profile", path.text).text,
                          "only a flow rate has a profile: remove this");
    if (rl_given(o->fluctuations) && (flows == 0 || o->role == RL_ROLE_OUTLET ||
                                      o->flow_rate.value < 0 || o->mean_velocity.value < 0))
        return RL_BAD_KEY(document, rl_path_format("%s.fluctuations", path.text).text,
                          "only what enters at a flow rate can be given fluctuations: remove this");
    if (o->fluctuations > MOST_FLUCTUATIONS)
        return RL_BAD_KEY(document, rl_path_format("%s.fluctuations", path.text).text,
                          "%g %% is out of range: give at most %g %%; a pipe has about 5 %%",
                          100 * o->fluctuations, 100 * MOST_FLUCTUATIONS);
    if (rl_given(o->share) && o->role == RL_ROLE_INLET)
        return RL_BAD_KEY(
            document, rl_path_format("%s.share", path.text).text,
            "a share is of the inflow, and leaves by an outlet: give an inlet a flow_rate");
    if (rl_given(o->period) && !o->flow_rate.file.text[0] && !o->mean_velocity.file.text[0] &&
        !o->pressure.file.text[0])
        return RL_BAD_KEY(document, rl_path_format("%s.period", path.text).text,
                          "only a waveform has a period: remove this");
    return RL_OK;
}

static rl_status check_averages(const rl_document *document, const rl_settings *s) {
    const rl_line_settings *lines = s->lines.items;
    RL_TRY(check_names(document, "lines", &s->lines, sizeof *lines));
    for (size_t l = 0; l < s->lines.count; l++) {
        if (rl_norm(rl_sub(lines[l].to, lines[l].from)) == 0)
            return RL_BAD_KEY(document, rl_path_format("lines.%zu.to", l).text,
                              "the line ends where it begins: move one end, or use a probe");
        if (lines[l].points < 2 || lines[l].points > RL_MOST_LINE_POINTS)
            return RL_BAD_KEY(document, rl_path_format("lines.%zu.points", l).text,
                              "give from 2 to %g", RL_MOST_LINE_POINTS);
    }
    for (int p = 0; p < rl_phase_count(s); p++)
        if (s->averages.phases[p] >= 1)
            return RL_BAD_KEY(
                document, "averages.phases",
                "a phase is a share of the cycle, and %g is none: give from 0 to below 1",
                s->averages.phases[p]);
    if (s->averages.given && rl_given(s->averages.repeats) && rl_phase_count(s) == 0)
        return RL_BAD_KEY(
            document, "averages.repeats",
            "this is how often a phase recurs in a cycle: give averages.phases, or remove it");
    return RL_OK;
}

static rl_status check_lists(const rl_document *document, const rl_settings *s) {
    RL_TRY(check_names(document, "openings", &s->openings, sizeof(rl_opening_settings)));
    RL_TRY(check_names(document, "cells.kinds", &s->cells.kinds, sizeof(rl_kind_settings)));
    RL_TRY(check_names(document, "bodies", &s->bodies, sizeof(rl_body_settings)));
    RL_TRY(check_names(document, "probes", &s->probes, sizeof(rl_probe_settings)));
    RL_TRY(check_names(document, "sections", &s->sections, sizeof(rl_probe_settings)));
    for (size_t i = 0; i < s->openings.count; i++)
        RL_TRY(check_opening(document, (const rl_opening_settings *)s->openings.items + i));
    for (size_t i = 0; i < s->sections.count; i++)
        if (rl_norm(((const rl_probe_settings *)s->sections.items)[i].normal) == 0)
            return RL_BAD_KEY(document, rl_path_format("sections.%zu.normal", i).text,
                              "this has no direction: give one such as [1, 0, 0]");
    return RL_OK;
}

double rl_highest_inlet_hematocrit(const rl_settings *s) {
    const rl_opening_settings *openings = s->openings.items;
    double highest = NAN;
    for (size_t o = 0; openings && o < s->openings.count; o++)
        highest = fmax(openings[o].hematocrit, highest);
    return highest;
}

static rl_status complete_cells(const rl_document *document, rl_cell_model usual, rl_settings *s) {
    if (!rl_given(rl_starting_hematocrit(&s->cells)) && !rl_cells_are_placed(&s->cells) &&
        !rl_given(rl_highest_inlet_hematocrit(s)))
        return RL_BAD_KEY(document, "cells.hematocrit",
                          "how many cells is not said: give a hematocrit, or a list under place");
    if (rl_given(s->cells.discharge_hematocrit) &&
        (s->geometry.shape == RL_COUETTE || s->geometry.shape == RL_BOX))
        return RL_BAD_KEY(document, "cells.discharge_hematocrit",
                          "nothing flows out of this shape: give cells.hematocrit");
    RL_TRY(rl_cell_settings_complete(document, usual, &s->cells));
    const rl_opening_settings *openings = s->openings.items;
    for (size_t o = 0; openings && o < s->openings.count; o++)
        RL_TRY(rl_cell_settings_check_inlet(document, &s->cells, openings[o].name.text,
                                            openings[o].hematocrit));
    return RL_OK;
}

static rl_status complete_fluid(const rl_document *document, rl_settings *s) {
    static const struct {
        const char *key;
        rl_fluid_model model;
    } keys[] = {{"fluid.relaxation_time", RL_CARREAU_YASUDA},
                {"fluid.power_index", RL_CARREAU_YASUDA},
                {"fluid.transition", RL_CARREAU_YASUDA},
                {"fluid.yield_stress", RL_CASSON}};
    for (size_t k = 0; k < RL_COUNT(keys); k++)
        if (rl_key_is_set(document, keys[k].key) && s->fluid.model != (int)keys[k].model)
            return RL_BAD_KEY(
                document, keys[k].key,
                "fluid.model does not use this: choose the model %s, or remove the key",
                keys[k].model == RL_CASSON ? "casson" : "carreau_yasuda");
    s->fluid.density =
        rl_given_or(s->fluid.density, s->cells.given ? PLASMA_DENSITY : BLOOD_DENSITY);
    s->fluid.viscosity =
        rl_given_or(s->fluid.viscosity, s->cells.given ? PLASMA_VISCOSITY : BLOOD_VISCOSITY);
    if (s->fluid.model == RL_NEWTONIAN && rl_given(s->fluid.rest_viscosity))
        return RL_BAD_KEY(
            document, "fluid.rest_viscosity",
            "a Newtonian fluid has one viscosity: choose a fluid.model, or remove the key");
    if (s->fluid.model == RL_NEWTONIAN)
        return RL_OK;
    if (s->cells.given)
        return RL_BAD_KEY(
            document, "fluid.model",
            "this stands in for the cells, and the case has cells: keep one of the two");
    s->fluid.rest_viscosity = rl_given_or(s->fluid.rest_viscosity, REST_VISCOSITY);
    if (s->fluid.rest_viscosity < s->fluid.viscosity ||
        s->fluid.rest_viscosity > 1000 * s->fluid.viscosity || s->fluid.power_index > 1)
        return RL_BAD_KEY(document, "fluid",
                          "the fluid must thin with shear: give a rest_viscosity of 1 to 1000 "
                          "times the viscosity, and a power_index of at most 1");
    if (s->fluid.model == RL_CASSON) {
        s->fluid.yield_stress = rl_given_or(s->fluid.yield_stress, YIELD_STRESS);
    } else {
        s->fluid.relaxation_time = rl_given_or(s->fluid.relaxation_time, CARREAU_TIME);
        s->fluid.power_index = rl_given_or(s->fluid.power_index, CARREAU_POWER);
        s->fluid.transition = rl_given_or(s->fluid.transition, CARREAU_TRANSITION);
    }
    return RL_OK;
}

static rl_status complete_damage(const rl_document *document, rl_settings *s) {
    int named[RL_LAW_COUNT] = {0};
    for (const int *law = s->damage.hemolysis; *law >= 0; law++)
        if (named[*law]++)
            return RL_BAD_KEY(document, "damage.hemolysis", "%s is named twice: name it once",
                              rl_law_names[*law]);
    const int constants = rl_given(s->damage.coefficient) + rl_given(s->damage.stress_exponent) +
                          rl_given(s->damage.time_exponent);
    if (constants != 3 * named[RL_CUSTOM] ||
        s->damage.stress_exponent > 30 * s->damage.time_exponent)
        return RL_BAD_KEY(
            document, "damage.hemolysis",
            "the law `custom` goes with a coefficient, a stress_exponent and a time_exponent of at "
            "least a thirtieth of that: give all of them, or none");
    if (s->damage.f1 > 1e4 || s->damage.f2 > 1 || s->damage.f3 > 1)
        return RL_BAD_KEY(
            document, "damage",
            "f1 is above 1e4/s, or f2 or f3 above 1: the usual values are 5/s and 4.2298e-4");
    if (s->damage.tracers > 1e7)
        return RL_BAD_KEY(
            document, "damage.tracers",
            "that is more than the limit of ten million: a few thousand are usually enough");
    if (s->damage.paths > s->damage.tracers)
        return RL_BAD_KEY(document, "damage.paths",
                          "these are the paths of tracers: give damage.tracers, at least as many");
    if (s->damage.solve == RL_SOLVE_STEADY && (!(s->openings.items || rl_flow_is_imported(s)) ||
                                               s->damage.morphology != RL_TANK_TREADING))
        return RL_BAD_KEY(document, "damage.solve",
                          "the steady solver takes the tank_treading model in a vessel with "
                          "openings: use transient");
    if (s->damage.load == RL_LOAD_BY_SHEAR_RATE && s->cells.given)
        return RL_BAD_KEY(document, "damage.load",
                          "among cells the viscosity varies from place to place, so the shear rate "
                          "does not tell the load: remove this");
    if (s->damage.turbulence > 0 && s->cells.given)
        return RL_BAD_KEY(document, "damage.turbulence", "a flow with cells has none: remove this");
    if (!rl_given(s->damage.inlet_long_axis.x))
        s->damage.inlet_long_axis = rl_vec(1, 0, 0);
    if (!rl_given(s->damage.inlet_short_axis.x))
        s->damage.inlet_short_axis =
            rl_body_axes(rl_rotation_from_x(rl_unit(s->damage.inlet_long_axis))).row[1];
    if (rl_norm(rl_cross(rl_unit(s->damage.inlet_long_axis), rl_unit(s->damage.inlet_short_axis))) <
        0.999)
        return RL_BAD_KEY(
            document, "damage.inlet_short_axis",
            "the two axes must be at a right angle: give them as [1, 0, 0] and [0, 1, 0]");
    if (!rl_given(s->damage.shear_thresholds[0]))
        memcpy(s->damage.shear_thresholds, SHEAR_THRESHOLDS, sizeof SHEAR_THRESHOLDS);
    /* The power laws were fitted to the stress in whole blood, which plasma alone understates. */
    s->damage.viscosity =
        rl_given_or(s->damage.viscosity, s->cells.given ? BLOOD_VISCOSITY : s->fluid.viscosity);
    return RL_OK;
}

rl_status rl_settings_read(const rl_document *document, rl_cell_model usual, rl_settings *s) {
    *s = (rl_settings){0};
    RL_TRY(rl_schema_read(rl_case_keys, document, s));
    RL_TRY(rl_rivals_check(document));
    RL_TRY(complete_geometry(document, s));
    RL_TRY(rl_import_settings_check(document, s));
    if (!rl_flow_is_imported(s))
        RL_TRY(check_flow(document, s));
    if (s->cells.given)
        RL_TRY(complete_cells(document, usual, s));
    RL_TRY(complete_fluid(document, s));
    RL_TRY(check_lists(document, s));
    RL_TRY(check_averages(document, s));
    if (s->damage.given)
        RL_TRY(complete_damage(document, s));
    if (s->output.pictures < 0)
        s->output.pictures = s->output.fields;
    return RL_OK;
}

void rl_settings_free(rl_settings *settings) {
    free(settings->geometry.surface.items);
    free(settings->geometry.stl.items);
    free(settings->cells.place.items);
    free(settings->cells.kinds.items);
    free(settings->openings.items);
    free(settings->bodies.items);
    free(settings->probes.items);
    free(settings->sections.items);
    free(settings->lines.items);
    *settings = (rl_settings){0};
}
