#include "plan/validity.h"

#include "plan/cell_passage.h"

/* A limit is passed only by more than this share, since a faceted tube is a little narrow and a
 * flow is only forecast. */
static const double MARGIN = 0.025;

/* A constant has been changed if it differs by more than this share. */
static const double ROUNDING = 1e-6;

/* The shear rate up to which aggregation thickens blood much. */
static const double FASTEST_ROULEAUX = 50;

static const char OUTSIDE[] = "outside the validated range";

typedef struct {
    const char *symbol;
    double per_si;
} unit;

static const unit MICRONS = {.symbol = " µm", .per_si = 1e6};
static const unit PERCENT = {.symbol = " %", .per_si = 100};
static const unit PER_SECOND = {.symbol = "/s", .per_si = 1};

static const rl_validated_range *range_of(const rl_plan *plan) {
    return plan->suspension.laws->validated;
}

static bool is_below(const rl_validated_span *span, double value) {
    return value < (1 - MARGIN) * span->least;
}

static bool is_above(const rl_validated_span *span, double value) {
    return span->most > 0 && value > (1 + MARGIN) * span->most;
}

/* `scale` is the cells' length over that of the model's own, or 1 for what is no length. */
static void note_if_outside(rl_plan *plan, const char *what, double value, unit in, double scale,
                            const rl_validated_span *span) {
    const bool below = is_below(span, value / scale);
    if (!below && !is_above(span, value / scale))
        return;
    const char *known = below ? span->below : span->above;
    rl_path scaled = {""};
    if (fabs(scale - 1) > ROUNDING)
        scaled = rl_path_format(", like %.3g%s for the model's own cell", value / scale * in.per_si,
                                in.symbol);
    rl_note(&plan->notes, "%s: %s is %.4g%s%s, and not %.4g to %.4g%s. %s", OUTSIDE, what,
            value * in.per_si, in.symbol, scaled.text, span->least * in.per_si,
            span->most * in.per_si, in.symbol, known ? known : "The error has not been measured");
}

static void suggest_elastic(rl_plan *plan) {
    if (!rl_deforms(plan->suspension.kinds))
        rl_note(&plan->notes,
                "cells that deform have been compared with blood in narrower vessels, at higher "
                "hematocrits and in faster shear: try cells.model: elastic");
}

static double size_of_cells(const rl_plan *plan) {
    const rl_cell_settings *cells = &plan->settings.cells;
    const double radius = cells->place.count > 0 ? plan->suspension.longest * plan->grid.spacing
                                                 : rl_largest(cells->semi_axes);
    return radius / rl_largest(plan->suspension.laws->red_cell.semi_axes);
}

/* A measured width is good to about a tenth of a micrometre. */
static double rounded_width(double width) {
    return round(width * 1e7) / 1e7;
}

static rl_status note_narrowest(rl_plan *plan) {
    const rl_validated_span *span = &range_of(plan)->width;
    const double size = size_of_cells(plan);
    double width;
    RL_TRY(rl_narrowest_cell_passage(plan, size * span->least, &width));
    if (is_below(span, width / size)) {
        note_if_outside(plan, "the cells' narrowest passage", rounded_width(width), MICRONS, size,
                        span);
        suggest_elastic(plan);
    }
    return RL_OK;
}

static bool has_walls(const rl_plan *plan) {
    return plan->geometry->survey.wall_area > 0;
}

static void note_widest(rl_plan *plan) {
    const rl_validated_span *span = &range_of(plan)->width;
    const double size = size_of_cells(plan), width = plan->geometry->survey.widest_width;
    if (has_walls(plan) && is_above(span, width / size))
        note_if_outside(plan, "the vessel's greatest width", rounded_width(width), MICRONS, size,
                        span);
}

static double hematocrit_of_placed(const rl_plan *plan) {
    const rl_item_list *list = rl_plan_placed_cells(plan);
    double volume = 0;
    for (size_t i = 0; i < list->count; i++)
        volume += rl_ellipsoid_volume(((const rl_placed_cell *)list->items)[i].semi_axes);
    return volume / (rl_plan_free_nodes(plan) * rl_cube(plan->grid.spacing));
}

static bool is_bulk(const rl_plan *plan) {
    const rl_shape shape = plan->geometry->options.shape;
    return shape == RL_COUETTE || shape == RL_BOX;
}

/* Of the vessel and of each inlet; plasma has no error. Blood in bulk has no Fahraeus effect, so
 * its hematocrit is like a discharge hematocrit. */
static void note_hematocrits(rl_plan *plan) {
    const rl_cell_settings *cells = &plan->settings.cells;
    const bool discharge = rl_given(cells->discharge_hematocrit);
    double usual = rl_given_or(cells->discharge_hematocrit, cells->hematocrit);
    if (rl_cells_are_placed(cells))
        usual = round(1000 * hematocrit_of_placed(plan)) / 1000;
    double lowest = usual > 0 ? usual : NAN, highest = lowest;
    for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count; c++)
        if (c->hematocrit > 0) {
            lowest = fmin(c->hematocrit, lowest);
            highest = fmax(c->hematocrit, highest);
        }
    const char *what = "the tube hematocrit";
    const rl_validated_span *span = &range_of(plan)->tube_hematocrit;
    if (discharge || is_bulk(plan)) {
        what = discharge ? "the discharge hematocrit" : "the hematocrit";
        span = &range_of(plan)->discharge_hematocrit;
    }
    if (is_below(span, lowest))
        note_if_outside(plan, what, lowest, PERCENT, 1, span);
    if (is_above(span, highest)) {
        note_if_outside(plan, what, highest, PERCENT, 1, span);
        suggest_elastic(plan);
    }
}

static void note_shear(rl_plan *plan) {
    const double rate = plan->forecast.shear_rate;
    if (rate == 0)
        return;
    if (!is_bulk(plan)) {
        note_if_outside(plan, "the greatest wall shear rate to expect", rate, PER_SECOND, 1,
                        &range_of(plan)->wall_shear_rate);
        return;
    }
    const rl_validated_span *span = &range_of(plan)->bulk_shear_rate;
    note_if_outside(plan, "the shear rate between the plates", rate, PER_SECOND, 1, span);
    if (is_above(span, rate))
        suggest_elastic(plan);
    if (span->most > 0 && rate <= (1 + MARGIN) * FASTEST_ROULEAUX &&
        !plan->settings.cells.aggregation)
        rl_note(&plan->notes,
                "%s: at %.4g/s blood thickens by forming rouleaux, and cells.aggregation is off. "
                "The error has not been measured",
                OUTSIDE, rate);
}

static bool differs(double value, double usual) {
    if (!rl_given(value) || !rl_given(usual))
        return rl_given(value) != rl_given(usual);
    return fabs(value - usual) > ROUNDING * fabs(usual);
}

static void note_constants(rl_plan *plan) {
    const rl_cell_settings *c = &plan->settings.cells;
    const rl_cell_laws *laws = plan->suspension.laws;
    const rl_kind_defaults *red = &laws->red_cell;
    const bool reshaped =
        rl_norm(rl_sub(c->semi_axes, red->semi_axes)) > ROUNDING * rl_norm(red->semi_axes);
    const struct {
        const char *key;
        bool changed;
    } constants[] = {
        {"semi_axes", reshaped || differs(size_of_cells(plan), 1)},
        {"viscosity_ratio", differs(c->viscosity_ratio, red->viscosity_ratio)},
        {"tank_treading", differs(c->tank_treading, red->tank_treading)},
        {"shear_modulus",
         rl_given(c->shear_modulus) && differs(c->shear_modulus, red->shear_modulus)},
        {"membrane_viscosity", rl_given(c->membrane_viscosity) &&
                                   differs(c->membrane_viscosity, red->membrane_viscosity)},
        {"area_slack", rl_given(c->area_slack) && differs(c->area_slack, laws->area_slack)},
        {"sheath", differs(c->sheath, red->sheath)},
        /* Blood in bulk was compared without the lift. */
        {"lift", differs(c->lift, red->lift) && !(is_bulk(plan) && c->lift == 0)},
        {"translational_friction",
         differs(c->translational_friction, laws->translational_friction)},
        {"rotational_friction", differs(c->rotational_friction, laws->rotational_friction)},
        {"contact_energy", differs(c->contact_energy, laws->contact_energy)},
        {"aggregation_energy",
         c->aggregation && differs(c->aggregation_energy, laws->aggregation_energy)},
        {"aggregation_range",
         c->aggregation && differs(c->aggregation_range, laws->aggregation_range)},
        {"kinds", c->kinds.count > 0}};
    rl_path keys = {""};
    for (size_t k = 0; k < RL_COUNT(constants); k++)
        if (constants[k].changed)
            keys = rl_path_format("%s%s%s", keys.text, keys.text[0] ? ", " : "", constants[k].key);
    if (keys.text[0])
        rl_note(&plan->notes,
                "%s: the cells differ from those that were compared with blood, by their %s. The "
                "error has not been measured",
                OUTSIDE, keys.text);
}

static void note_known(rl_plan *plan, const char *known) {
    if (known)
        rl_note(&plan->notes, "%s: %s", OUTSIDE, known);
}

static bool has_branches(const rl_plan *plan) {
    size_t outlets = 0;
    for (size_t o = 0; o < plan->opening_count; o++)
        outlets += !plan->conditions[o].is_inlet;
    return outlets > 1;
}

/* A few cells that are placed are followed for their own sake, and are no model of blood. */
static bool are_few(const rl_plan *plan) {
    const double most = 0.05; /* of the volume */
    return rl_cells_are_placed(&plan->settings.cells) && hematocrit_of_placed(plan) < most;
}

rl_status rl_validity_note(rl_plan *plan) {
    const rl_validated_range *range = range_of(plan);
    RL_TRY(note_narrowest(plan));
    if (are_few(plan)) {
        if (plan->settings.cells.lift > 0 && has_walls(plan))
            note_known(plan, range->when_lifted_alone);
        return RL_OK;
    }
    note_known(plan, range->in_suspension);
    note_widest(plan);
    note_hematocrits(plan);
    note_shear(plan);
    note_if_outside(plan, "the spacing", plan->grid.spacing, MICRONS, size_of_cells(plan),
                    &range->spacing);
    note_constants(plan);
    if (has_branches(plan))
        note_known(plan, range->at_branches);
    return RL_OK;
}
