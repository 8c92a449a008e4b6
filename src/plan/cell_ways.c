#include "plan/cell_ways.h"

#include "cells/spheroids.h"
#include "geometry/bottleneck.h"
#include "geometry/survey.h"
#include "suspension/throughflow.h"

#include <string.h>

/* Every rank holds all the sites, in some 30 bytes each. */
static const double MOST_SITES = 2e7;

typedef struct {
    const rl_document *document;
    rl_plan *plan;
    rl_gauge gauge;
    size_t inlet;
} way_search;

static rl_path section_of(rl_gauge gauge) {
    return rl_path_format("a cell needs %.3g by %.3g µm", 1e6 * gauge.thickness,
                          1e6 * gauge.breadth);
}

/* The widest gap in which a cell has no room, or one of no width if there are only creases. */
static rl_gap find_narrow_gap(const rl_geometry *geometry, rl_gauge gauge) {
    enum { FEWEST_SAMPLES = 3 };
    rl_gap widest = {0}, gap;
    double area = 0, narrowest = HUGE_VAL;
    for (rl_gap_walk walk = {.limit = gauge.breadth, .share = RL_USUAL_SHARE};
         rl_survey_next_gap(geometry, &walk, &gap);) {
        if (rl_has_room(geometry, gauge, gap.place))
            continue;
        area += gap.area;
        narrowest = rl_min(gap.width, narrowest);
        if (gap.width > widest.width)
            widest = gap;
    }
    const bool is_ring = area > 2 * rl_square(narrowest) &&
                         area > FEWEST_SAMPLES * RL_USUAL_SHARE * geometry->survey.wall_area;
    return is_ring ? widest : (rl_gap){0};
}

static bool has_an_outlet(const rl_plan *plan, const bool *openings) {
    for (size_t o = 0; o < plan->opening_count; o++)
        if (openings[o] && !plan->conditions[o].is_inlet)
            return true;
    return false;
}

static bool lets_cells_out(const void *context, const bool *openings) {
    const way_search *q = context;
    return !openings[q->inlet] || has_an_outlet(q->plan, openings);
}

/* The sites are coarse, so a way that is plainly wide enough overrules them. */
static rl_status refuse_if_blocked(const way_search *q) {
    const rl_plan *plan = q->plan;
    rl_bottleneck neck;
    RL_TRY(rl_bottleneck_find(plan->geometry,
                              &(rl_way_rules){.suffice = lets_cells_out, .context = q}, &neck));
    if (neck.width >= q->gauge.breadth && isinf(neck.bound))
        return RL_OK;
    if (isinf(neck.width) || rl_has_room(plan->geometry, q->gauge, neck.place)) {
        neck.place = plan->geometry->survey.narrowest_place;
        RL_TRY(rl_territory_find_mouth(plan->packing.territory, plan->geometry, q->inlet,
                                       &neck.place));
    }
    const rl_path way = plan->opening_count > 0
                            ? rl_path_format("from %s to an outlet", plan->opening_names[q->inlet])
                            : rl_path_format("through the vessel");
    return RL_BAD_KEY(q->document, "cells",
                      "cells have no way %s: it is too narrow at %s, and %s. Widen it, %sor "
                      "shrink cells.semi_axes",
                      way.text, rl_format_place(neck.place).text, section_of(q->gauge).text,
                      plan->opening_count > 2 ? "give that inlet a hematocrit of 0 %, " : "");
}

/* In one note, since a tree may have more outlets than there is room for notes. */
static void note_unreached(rl_plan *plan, const bool *reached) {
    rl_path names = {""};
    int count = 0;
    for (size_t o = 0; o < plan->opening_count; o++)
        if (!reached[o] && !plan->conditions[o].is_inlet)
            names = rl_path_format("%s%s%s", names.text, count++ > 0 ? ", " : "",
                                   plan->opening_names[o]);
    if (count == 1)
        rl_note(&plan->notes, "no cell can reach %s, so it takes plasma only", names.text);
    if (count > 1)
        rl_note(&plan->notes, "no cell can reach %d outlets, so they take plasma only: %s", count,
                names.text);
}

static rl_status enter_by_inlets(way_search *q, const double *inlets) {
    rl_plan *plan = q->plan;
    rl_territory *territory = plan->packing.territory;
    const double start = plan->suspension.kinds[0].fraction;
    RL_SCOPED bool *reached = NULL;
    RL_SCOPED bool *ever = NULL;
    RL_TRY(RL_NEW(reached, plan->opening_count));
    RL_TRY(RL_NEW(ever, plan->opening_count));
    bool fed = false, sure = true, own = false;
    for (q->inlet = 0; q->inlet < plan->opening_count; q->inlet++) {
        own = own || rl_given(plan->conditions[q->inlet].hematocrit);
        if (!rl_is_fed(&plan->conditions[q->inlet]))
            continue;
        fed = true;
        RL_TRY(rl_territory_enter(territory, plan->geometry, q->inlet, start, reached));
        for (size_t o = 0; o < plan->opening_count; o++)
            ever[o] = ever[o] || reached[o];
        if (!has_an_outlet(plan, reached)) {
            if (plan->suspension.sieves)
                RL_TRY(refuse_if_blocked(q));
            sure = false;
        }
    }
    if (!fed || !sure)
        rl_territory_take_all(territory, start);
    else
        note_unreached(plan, ever);
    return own ? rl_territory_set_branches(territory, plan->geometry, inlets) : RL_OK;
}

static rl_status make_territory(way_search *q, const double *inlets) {
    rl_plan *plan = q->plan;
    const double thinnest = rl_smallest(plan->packing.semi_axes),
                 start = plan->suspension.kinds[0].fraction;
    if (plan->nodes > MOST_SITES * rl_cube(thinnest)) {
        rl_note(&plan->notes, "the vessel is too large to trace the cells' ways: they start evenly "
                              "wherever they have room, and may have no way through");
        return RL_OK;
    }
    RL_TRY(rl_territory_create(plan->geometry, thinnest * plan->grid.spacing,
                               plan->suspension.sieves ? q->gauge : (rl_gauge){0},
                               &plan->packing.territory));
    rl_territory *territory = plan->packing.territory;
    if (plan->opening_count > 0) {
        RL_TRY(enter_by_inlets(q, inlets));
    } else {
        bool any = false;
        RL_TRY(rl_territory_circle(territory, plan->geometry->options.flow_axis, start, &any));
        if (!any) {
            RL_TRY(refuse_if_blocked(q));
            rl_territory_take_all(territory, start);
        }
    }
    rl_territory_close(territory);
    return RL_OK;
}

/* Elastic cells that cannot be packed as they are at rest start as narrow as they can be. */
static void pack_lengthwise(double width, rl_plan *plan) {
    const double ease = 1.25; /* of the width over a cell's length */
    const rl_suspension_options *o = &plan->suspension;
    if (width >= ease * 2 * o->longest * plan->grid.spacing)
        return;
    for (int k = 0; k < o->kind_count; k++)
        if (rl_deforms(&o->kinds[k]))
            *(k == 0 ? &plan->packing.semi_axes : &plan->packing.others[k - 1].semi_axes) =
                rl_prolate_of(o->kinds[k].semi_axes, 1);
}

/* In metres: the width that the widest kind needs, if each is as narrow as it can be. */
static double squeezed_width(const rl_plan *plan) {
    const rl_suspension_options *cells = &plan->suspension;
    double width = 0;
    for (const rl_kind *kind = cells->kinds; kind < cells->kinds + cells->kind_count; kind++)
        width = rl_max(
            width,
            rl_gauge_of(rl_passing_shape(kind, kind->semi_axes), 0, plan->grid.spacing).breadth);
    return width;
}

static rl_status check_width(const rl_document *document, double width, double needed,
                             const char *cell, const char *advice) {
    if (width >= needed)
        return RL_OK;
    return RL_BAD_KEY(document, "cells",
                      "the vessel is %s across at its narrowest, and a %s cell %s: widen it, %sor "
                      "shrink cells.semi_axes",
                      rl_format_si(width, "m").text, cell, rl_format_si(needed, "m").text, advice);
}

/* A built-in tube is round, so a cell that is not squeezed needs its whole length across it. */
static rl_status check_shape(const rl_document *document, rl_plan *plan) {
    const rl_geometry_options *o = &plan->geometry->options;
    if (o->shape != RL_TUBE && o->shape != RL_STENOSIS)
        return RL_OK;
    const double width = o->shape == RL_STENOSIS ? o->throat_diameter : o->diameter,
                 length = 2 * plan->suspension.longest * plan->grid.spacing;
    pack_lengthwise(width, plan);
    if (!rl_deforms(plan->suspension.kinds))
        return check_width(document, width, length, "rigid", "try cells.model: elastic, ");
    if (rl_plan_placed_cells(plan)->items)
        return check_width(document, width, length, "placed", "");
    return check_width(document, width, squeezed_width(plan), "squeezed", "");
}

rl_status rl_cell_ways_make(const rl_document *document, const double *inlets, rl_plan *plan) {
    if (plan->geometry->options.shape != RL_SURFACE)
        return check_shape(document, plan);
    pack_lengthwise(plan->geometry->survey.narrowest_width, plan);
    rl_suspension_options *o = &plan->suspension;
    const rl_placed_cell *placed = rl_plan_placed_cells(plan)->items;
    rl_gauge largest = {0};
    for (size_t n = 0; placed && n < rl_plan_placed_cells(plan)->count; n++) {
        const rl_gauge gauge = rl_gauge_of(rl_passing_shape(o->kinds, placed[n].semi_axes),
                                           plan->settings.cells.sheath, 1);
        largest = gauge.breadth > largest.breadth ? gauge : largest;
    }
    for (int k = 0; !placed && k < o->kind_count; k++) {
        plan->packing.gauges[k] = rl_gauge_of(rl_passing_shape(&o->kinds[k], o->kinds[k].semi_axes),
                                              o->kinds[k].sheath, plan->grid.spacing);
        if (plan->packing.gauges[k].breadth > largest.breadth)
            largest = plan->packing.gauges[k];
    }
    const rl_gap gap = find_narrow_gap(plan->geometry, largest);
    o->sieves = gap.width > 0 || plan->geometry->survey.narrowest_width < largest.breadth;
    o->placed = placed;
    if (!o->sieves)
        memset(plan->packing.gauges, 0, sizeof plan->packing.gauges);
    if (gap.width > 0)
        rl_note(&plan->notes,
                "cells are kept out of the narrow places, such as one %s across at %s, for %s",
                rl_format_si(gap.width, "m").text, rl_format_place(gap.place).text,
                section_of(largest).text);
    bool has_branches = false;
    for (size_t n = 0; n < plan->opening_count && plan->opening_count > 2; n++)
        has_branches = has_branches || rl_given(plan->conditions[n].hematocrit);
    if (placed || !(o->sieves || has_branches))
        return RL_OK;
    return make_territory(&(way_search){.document = document, .plan = plan, .gauge = largest},
                          inlets);
}
