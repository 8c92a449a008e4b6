#include "plan/cell_plan.h"

#include "cells/affine.h"
#include "cells/spheroids.h"
#include "plan/cell_file.h"
#include "plan/cell_overlaps.h"

/* In nodes. */
static const double THINNEST_CELL = 0.75, THINNEST_PARTICLE = 0.3;

/* The share by which an area may pass its slack within one move. */
static const double AREA_OVERSHOOT = 0.005;

/* A placed cell's centre may be this share of its least semi-axis from the wall, and no nearer. */
static const double LEAST_CLEARANCE = 0.9;

static rl_status check_placed_cell(const rl_document *document, const rl_plan *plan, size_t index) {
    const rl_placed_cell *cell = (const rl_placed_cell *)plan->settings.cells.place.items + index;
    RL_SCOPED_ROW rl_row row = {0};
    bool inside;
    RL_TRY(rl_geometry_contains(plan->geometry, cell->position, &row.crossings, &inside));
    const double thickness = rl_smallest(cell->semi_axes);
    if (!inside || rl_geometry_distance(plan->geometry, cell->position, thickness) <
                       LEAST_CLEARANCE * thickness)
        return RL_BAD_KEY(document, rl_path_format("cells.place.%zu.position", index).text,
                          "this cell is outside the vessel or in its wall: "
                          "move it (built-in shapes are centred on the x axis)");
    for (int b = 0; b < plan->bodies.count; b++) {
        const rl_bvh *tree = &plan->bodies.each[b].solid.tree;
        RL_TRY(rl_bvh_encloses(tree, cell->position, &inside));
        if (inside ||
            rl_bvh_distance(tree, cell->position, thickness) < LEAST_CLEARANCE * thickness)
            return RL_BAD_KEY(document, rl_path_format("cells.place.%zu.position", index).text,
                              "this cell is in the body %s: move it", rl_plan_body_name(plan, b));
    }
    return RL_OK;
}

static rl_status check_cell_size(const rl_document *document, rl_plan *plan) {
    const rl_suspension_options *o = &plan->suspension;
    const double spacing = plan->grid.spacing, cutoff = rl_suspension_cutoff(o);
    const double widest = rl_max(o->longest, RL_AFFINE_KERNEL * o->stretched);
    if (o->thinnest < THINNEST_CELL || widest + o->kinds[0].sheath > RL_LARGEST_SEMI_AXIS)
        return RL_BAD_KEY(document, "lattice.spacing",
                          "the cells' semi-axes are %.3g to %.3g nodes, and must be %g to %d: a "
                          "spacing of %s suits them",
                          o->thinnest, widest, THINNEST_CELL, RL_LARGEST_SEMI_AXIS,
                          rl_format_si(o->thinnest * spacing / 2, "m").text);
    const double thinnest = rl_widening(o->kinds) * o->thinnest + o->kinds[0].sheath;
    if (thinnest < RL_NARROWEST_KERNEL)
        rl_note(&plan->notes,
                "cells are thin for this spacing, so the plasma feels them as %.0f %% thicker",
                100 * (RL_NARROWEST_KERNEL / thinnest - 1));
    static const char *const sizes[] = {"geometry.length", "geometry.height", "geometry.width"};
    for (int k = 0; k < 3; k++)
        if (plan->grid.periodic[k] && plan->grid.size[k] < cutoff)
            return RL_BAD_KEY(document, sizes[k],
                              "a cell would touch its own periodic image: make this at least %s",
                              rl_format_si(ceil(cutoff) * spacing, "m").text);
    return RL_OK;
}

/* In a kind, a negative B stands for Jeffery's. */
static double tank_treading_of(double given) {
    return rl_given_or(given, -1);
}

/* The plasma's relaxation time rises by one amount within a red cell, and by this times as much
 * within another kind. */
static double contrast_of(const rl_kind_settings *kind, const rl_cell_settings *red) {
    if (red->viscosity_ratio == 1)
        return 0;
    return (kind->viscosity_ratio - 1) / (red->viscosity_ratio - 1);
}

static rl_status size_kinds(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_kind_settings *others = s->cells.kinds.items;
    const double per_length = 1 / plan->grid.spacing;
    rl_suspension_options *o = &plan->suspension;
    const double of_inlets =
        rl_plan_placed_cells(plan)->items ? NAN : rl_highest_inlet_hematocrit(s);
    o->kinds[0] = (rl_kind){.semi_axes = plan->packing.semi_axes,
                            .fraction = rl_given_or(rl_starting_hematocrit(&s->cells), of_inlets),
                            .sheath = per_length * s->cells.sheath,
                            .contrast = 1,
                            .viscosity_ratio = s->cells.viscosity_ratio,
                            .tank_treading = tank_treading_of(s->cells.tank_treading),
                            .lift = s->cells.lift};
    for (o->kind_count = 1; others && o->kind_count <= (int)s->cells.kinds.count; o->kind_count++) {
        const rl_kind_settings *other = &others[o->kind_count - 1];
        const rl_vec3 a = rl_scale(per_length, other->semi_axes);
        const double sheath = per_length * other->sheath;
        o->kinds[o->kind_count] = (rl_kind){.semi_axes = a,
                                            .fraction = other->fraction,
                                            .sheath = sheath,
                                            .contrast = contrast_of(other, &s->cells),
                                            .viscosity_ratio = other->viscosity_ratio,
                                            .tank_treading = tank_treading_of(other->tank_treading),
                                            .lift = other->lift};
        plan->packing.others[o->kind_count - 1].semi_axes = a;
        o->thickest = rl_max(o->thickest, rl_smallest(a));
        o->longest = rl_max(o->longest, rl_largest(a));
        if (rl_smallest(a) < THINNEST_PARTICLE || rl_largest(a) + sheath > RL_LARGEST_SEMI_AXIS)
            return RL_BAD_KEY(document, rl_path_format("cells.kinds.%d", o->kind_count - 1).text,
                              "its semi-axes are %.3g to %.3g nodes, and must be %g to %d: change "
                              "them, or lattice.spacing",
                              rl_smallest(a), rl_largest(a) + sheath, THINNEST_PARTICLE,
                              RL_LARGEST_SEMI_AXIS);
        if (other->fraction > 0 &&
            other->fraction * rl_plan_free_nodes(plan) < rl_ellipsoid_volume(a) / 2)
            rl_note(
                &plan->notes,
                "the fraction of %s is less than half a particle in this vessel, so there are none",
                other->name.text);
    }
    for (int k = 0; k < o->kind_count; k++)
        if (o->kinds[k].lift > 0)
            o->lift_range = rl_max(o->lift_range, o->laws->lift_law->range *
                                                      rl_ellipsoid_radius(o->kinds[k].semi_axes));
    o->adhesion_range = per_length * rl_given_or(s->cells.aggregation_range, 0);
    return RL_OK;
}

static void allow_stretching(rl_vec3 semi_axes, double slack, rl_suspension_options *o) {
    o->roundest = rl_max(o->roundest, rl_ellipsoid_radius(semi_axes));
    o->stretched = rl_max(o->stretched, rl_prolate_of(semi_axes, 1 + slack + AREA_OVERSHOOT).z);
}

/* The moduli are left in SI, until the lattice has its units. */
static void size_elastic_kinds(rl_plan *plan) {
    const rl_cell_settings *cells = &plan->settings.cells;
    const rl_kind_settings *others = cells->kinds.items;
    rl_suspension_options *o = &plan->suspension;
    for (int k = 0; k < o->kind_count; k++) {
        rl_kind *kind = &o->kinds[k];
        const rl_kind_settings *other = k > 0 && others ? &others[k - 1] : NULL;
        kind->shear_modulus = rl_given_or(other ? other->shear_modulus : cells->shear_modulus, 0);
        if (!rl_deforms(kind))
            continue;
        kind->membrane_viscosity = other ? other->membrane_viscosity : cells->membrane_viscosity;
        kind->area_slack = log1p(cells->area_slack);
        const rl_vec3 a = kind->semi_axes, prolate = rl_prolate_of(a, 1);
        kind->passing = rl_scale(1 / rl_ellipsoid_radius(a),
                                 rl_vec(rl_oblate_of(a, 1).x, prolate.y, prolate.z));
        plan->packing.at_rest[k] = rl_deformation_at_rest(a);
        if (cells->place.count == 0)
            allow_stretching(a, cells->area_slack, o);
    }
    for (size_t i = 0; rl_deforms(o->kinds) && i < cells->place.count; i++)
        allow_stretching(rl_scale(1 / plan->grid.spacing,
                                  ((const rl_placed_cell *)cells->place.items)[i].semi_axes),
                         cells->area_slack, o);
}

rl_status rl_cell_plan_size(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const double per_length = 1 / plan->grid.spacing;
    if (s->cells.positions.text[0])
        RL_TRY(rl_cell_file_read(document, plan));
    plan->packing = (rl_packing){.count = (int64_t)rl_plan_placed_cells(plan)->count,
                                 .seed = (uint64_t)s->cells.seed,
                                 .semi_axes = rl_scale(per_length, s->cells.semi_axes)};
    rl_suspension_options *o = &plan->suspension;
    o->laws = rl_cell_model_laws((rl_cell_model)s->cells.model);
    o->thinnest = HUGE_VAL;
    for (size_t i = 0; i == 0 || i < s->cells.place.count; i++) {
        const rl_vec3 a =
            rl_scale(per_length, s->cells.place.count
                                     ? ((const rl_placed_cell *)s->cells.place.items)[i].semi_axes
                                     : s->cells.semi_axes);
        o->thinnest = rl_min(o->thinnest, rl_smallest(a));
        o->thickest = rl_max(o->thickest, rl_smallest(a));
        o->longest = rl_max(o->longest, rl_largest(a));
    }
    RL_TRY(size_kinds(document, plan));
    size_elastic_kinds(plan);
    if (rl_given(o->kinds[0].fraction))
        rl_packing_count(&plan->packing, o->kinds, o->kind_count, o->kinds[0].fraction,
                         rl_plan_free_nodes(plan));
    /* The inlets are not yet known, and the count will be corrected when they are. */
    if (plan->packing.count == 0 && rl_highest_inlet_hematocrit(s) > 0)
        plan->packing.count = 1;
    if (o->kinds[0].fraction > 0 && rl_packing_red_count(&plan->packing) == 0)
        rl_note(
            &plan->notes,
            "the hematocrit asked for is less than half a cell in this vessel, so there are none");
    if (rl_given(s->cells.discharge_hematocrit) && rl_packing_red_count(&plan->packing) == 0)
        return RL_BAD_KEY(document, "cells.discharge_hematocrit",
                          "that is less than one cell: lengthen the vessel");
    RL_TRY(check_cell_size(document, plan));
    for (size_t i = 0; i < s->cells.place.count; i++)
        RL_TRY(check_placed_cell(document, plan, i));
    return s->cells.place.count > 0 ? rl_cell_overlaps_check(document, plan, NULL) : RL_OK;
}

void rl_cell_plan_scale(rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_kind_settings *others = s->cells.kinds.items;
    const rl_units *u = &plan->units;
    rl_suspension_options *o = &plan->suspension;
    o->coupling = (rl_coupling){.viscosity = rl_viscosity_of_tau(plan->plasma.tau),
                                .translational_friction = s->cells.translational_friction,
                                .rotational_friction = s->cells.rotational_friction,
                                .interval = plan->choices.move_every};
    /* Other kinds may be small, and so are the cells that a hematocrit's control puts in. */
    if (others || rl_given(s->cells.discharge_hematocrit))
        o->coupling.least_mass = rl_lightest_mass(o);
    o->contact_energy = s->cells.contact_energy / rl_unit_energy(u);
    for (rl_kind *kind = o->kinds; kind < o->kinds + o->kind_count; kind++) {
        kind->shear_modulus /= rl_unit_tension(u);
        kind->membrane_viscosity /= rl_unit_tension(u) * u->time;
    }
    if (rl_given(s->cells.external_force.x))
        o->external_force = rl_scale(1 / rl_unit_force(u), s->cells.external_force);
    if (!s->cells.aggregation)
        return;
    o->kinds[0].adhesion = s->cells.aggregation_energy / rl_unit_energy(u);
    for (int k = 1; others && k < o->kind_count; k++)
        if (others[k - 1].aggregation)
            o->kinds[k].adhesion = o->kinds[0].adhesion;
}
