#include "plan/membrane_plan.h"

#include "base/format.h"

/* In nodes. */
static const double ELEMENT_SIZE = 2, FEWEST_NODES = 4;

/* Over its radius: linear theory is long past by then. */
static const double LARGEST_BEND = 0.5;

static const double MANY_SUBSTEPS = 20, MOST_SUBSTEPS = 2000;

static rl_status check_keys(const rl_document *document, const char *path,
                            const rl_body_settings *b, double spacing) {
    if (!rl_given(b->diameter) || !rl_given(b->thickness) || !rl_given(b->youngs_modulus) ||
        !rl_given(b->poisson_ratio) || !rl_given(b->density))
        return RL_BAD_KEY(document, path,
                          "a membrane needs a diameter, a thickness, a youngs_modulus, a "
                          "poisson_ratio and a density");
    if (rl_given(b->length) || rl_given(b->unit) || b->stl.text[0] || rl_given(b->speed) ||
        b->frame)
        return RL_BAD_KEY(document, path,
                          "a membrane takes no file, length, speed or frame: its rim is held, or "
                          "has an amplitude and a frequency");
    if (!(b->poisson_ratio >= 0 && b->poisson_ratio <= 0.5))
        return RL_BAD_KEY(document, rl_path_format("%s.poisson_ratio", path).text,
                          "this must be from 0 to 0.5");
    const double width = (b->diameter - rl_given_or(b->bore, 0)) / 2;
    if (width < FEWEST_NODES * spacing)
        return RL_BAD_KEY(document, path,
                          "it is %.2g nodes from rim to tip, and needs %g: check its diameter and "
                          "bore, or use a finer lattice.spacing",
                          width / spacing, FEWEST_NODES);
    if (rl_max(b->thickness, rl_given_or(b->tip_thickness, 0)) > width)
        return RL_BAD_KEY(document, rl_path_format("%s.thickness", path).text,
                          "it is thicker than it is wide, and so no plate: check the units");
    return RL_OK;
}

/* How many nodes a point can go along a unit vector before it meets the wall; or infinity, if that
 * is beyond `farthest`. */
static rl_status way_to_wall(const rl_plan *plan, rl_vec3 start, rl_vec3 direction, double farthest,
                             rl_row *row, double *way) {
    const rl_vec3 step = rl_scale(plan->grid.spacing, direction);
    bool inside = true;
    int nodes = 0;
    while (inside && nodes < farthest)
        RL_TRY(rl_geometry_contains(plan->geometry, rl_add_scaled(start, ++nodes, step),
                                    &row->crossings, &inside));
    const rl_exit exit =
        inside ? (rl_exit){HUGE_VAL, RL_WALL}
               : rl_geometry_exit(plan->geometry, rl_add_scaled(start, nodes - 1, step), step);
    *way = exit.opening == RL_WALL ? nodes - 1 + exit.fraction : HUGE_VAL;
    return RL_OK;
}

static rl_status find_room(rl_plan *plan, double amplitude) {
    rl_membrane_design *d = &plan->membrane;
    RL_SCOPED_ROW rl_row row = {0};
    RL_TRY(RL_NEW(d->room, d->plate.free_points));
    for (size_t p = 0; p < d->plate.free_points; p++) {
        const rl_vec3 own = d->plate.disc.points.items[p],
                      node =
                          rl_add(d->centre, rl_apply_transposed(&d->axes, rl_vec(own.x, own.y, 0))),
                      point = rl_grid_position(&plan->grid, node);
        const double thickness = rl_membrane_wet_thickness(own.z),
                     farthest = d->reach + amplitude + thickness;
        bool inside;
        RL_TRY(rl_geometry_contains(plan->geometry, point, &row.crossings, &inside));
        double down = 0, up = 0;
        if (inside) {
            RL_TRY(way_to_wall(plan, point, rl_scale(-1, d->axes.row[2]), farthest, &row, &down));
            RL_TRY(way_to_wall(plan, point, d->axes.row[2], farthest, &row, &up));
        }
        d->room[p] = (rl_room){thickness / 2 - down, up - thickness / 2};
        if (d->room[p].low > 0 || d->room[p].high < 0)
            return RL_ERROR(RL_BAD_INPUT,
                            "its elastic part is in the wall at %s: check its centre and sizes; "
                            "only its ring may be",
                            rl_format_place(point).text);
    }
    return RL_OK;
}

static void draw_outline(const rl_membrane_design *d, double spacing, rl_solid_options *solid) {
    const rl_disc_sizes *s = &d->plate.disc.sizes;
    const double rim = rl_membrane_wet_thickness(s->thickness),
                 ring = d->ring_width > 0 ? d->ring_thickness : rim;
    const rl_outline_point side[] = {
        {s->tip_radius, rl_membrane_wet_thickness(s->tip_thickness) / 2},
        {s->radius, rim / 2},
        {s->radius, ring / 2},
        {s->radius + d->ring_width, ring / 2}};
    solid->corners = 2 * RL_COUNT(side);
    for (size_t n = 0; n < RL_COUNT(side); n++) {
        solid->outline[n] = (rl_outline_point){spacing * side[n].radius, -spacing * side[n].along};
        solid->outline[solid->corners - 1 - n] =
            (rl_outline_point){spacing * side[n].radius, spacing * side[n].along};
    }
}

rl_status rl_membrane_plan_make(const rl_document *document, const char *path,
                                const rl_body_settings *b, rl_plan *plan, rl_solid_options *solid) {
    const double spacing = plan->grid.spacing;
    rl_membrane_design *d = &plan->membrane;
    if (d->room)
        return RL_BAD_KEY(document, path, "a case takes one membrane: remove this one");
    RL_TRY(check_keys(document, path, b, spacing));
    const rl_disc_sizes sizes = {.radius = b->diameter / (2 * spacing),
                                 .tip_radius = rl_given_or(b->bore, 0) / (2 * spacing),
                                 .thickness = b->thickness / spacing,
                                 .tip_thickness =
                                     rl_given_or(b->tip_thickness, b->thickness) / spacing};
    if (rl_given(b->ring_thickness) &&
        (!rl_given(b->ring_width) || b->ring_thickness < b->thickness))
        return RL_BAD_KEY(document, rl_path_format("%s.ring_thickness", path).text,
                          "a ring needs a ring_width, and is at least as thick as the membrane");
    const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(rl_unit(b->axis)));
    *d = (rl_membrane_design){.centre = rl_grid_coordinates(&plan->grid, b->centre),
                              .axes = {{frame.row[1], frame.row[2], rl_unit(b->axis)}},
                              .ring_width = rl_given_or(b->ring_width, 0) / spacing,
                              .ring_thickness = rl_membrane_wet_thickness(
                                  rl_given_or(b->ring_thickness, b->thickness) / spacing),
                              .modulus = b->youngs_modulus,
                              .density = b->density,
                              .reach = LARGEST_BEND * sizes.radius};
    RL_TRY(rl_plate_create(&sizes, b->poisson_ratio, ELEMENT_SIZE, &d->plate));
    const rl_status room = find_room(plan, rl_given_or(b->amplitude, 0) / spacing);
    if (room != RL_OK)
        return room == RL_BAD_INPUT ? rl_document_blame(document, path) : room;
    if (rl_min(sizes.thickness, sizes.tip_thickness) < RL_THINNEST_MEMBRANE * (1 - 1e-9))
        rl_note(&plan->notes,
                "%s is thinner than %g nodes: it keeps its stiffness and mass, but the fluid and "
                "the wall meet it as if it were %s thick",
                b->name.text, RL_THINNEST_MEMBRANE,
                rl_format_si(RL_THINNEST_MEMBRANE * spacing, "m").text);
    draw_outline(d, spacing, solid);
    plan->bodies.membrane = d;
    plan->bodies.elastic = plan->bodies.count;
    return RL_OK;
}

rl_status rl_membrane_plan_scale(const rl_document *document, rl_plan *plan) {
    rl_membrane_design *d = &plan->membrane;
    d->modulus /= rl_unit_pressure(&plan->units);
    d->density /= plan->settings.fluid.density;
    const double substeps = rl_membrane_substeps(d);
    if (!(substeps >= 1 && substeps <= MOST_SUBSTEPS))
        return RL_BAD_KEY(document,
                          rl_path_format("bodies.%d.youngs_modulus", plan->bodies.elastic).text,
                          "so stiff a membrane would take %.3g steps to one of the fluid: check "
                          "the units, make it a rigid cylinder, or shorten lattice.time_step",
                          substeps);
    if (substeps > MANY_SUBSTEPS)
        rl_note(&plan->notes, "the membrane takes %g steps to one of the fluid, which is slow",
                substeps);
    return RL_OK;
}
