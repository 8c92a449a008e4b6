#include "plan/cell_passage.h"

#include "geometry/bottleneck.h"
#include "geometry/survey.h"
#include "suspension/throughflow.h"

static bool cells_come_to(const rl_plan *plan, rl_vec3 place) {
    const rl_cell_settings *cells = &plan->settings.cells;
    const rl_vec3 shape = rl_passing_shape(plan->suspension.kinds, cells->semi_axes);
    if (!rl_has_room(plan->geometry, rl_gauge_of(shape, cells->sheath, 1), place))
        return false;
    if (!plan->packing.territory)
        return true;
    /* In a vessel that starts empty, a hematocrit of zero does not tell a branch of plasma. */
    const double hematocrit = rl_territory_hematocrit(plan->packing.territory, place);
    return hematocrit > 0 || (hematocrit == 0 && plan->suspension.kinds[0].fraction == 0);
}

/* Between walls that face each other, in any branch. A wall counts once it is large enough to be a
 * ring, and not just a crease. */
static double narrowest_gap(const rl_plan *plan, double limit) {
    enum { BINS = 50, FEWEST_SAMPLES = 3 };
    rl_gap bins[BINS] = {0}, gap;
    for (rl_gap_walk walk = {.limit = limit, .share = RL_USUAL_SHARE};
         rl_survey_next_gap(plan->geometry, &walk, &gap);) {
        if (!cells_come_to(plan, gap.place))
            continue;
        rl_gap *bin = &bins[rl_imin((int)(gap.width / limit * BINS), BINS - 1)];
        bin->width = rl_max(gap.width, bin->width);
        bin->area += gap.area;
    }
    const double least_area = FEWEST_SAMPLES * RL_USUAL_SHARE * plan->geometry->survey.wall_area;
    double area = 0;
    for (const rl_gap *bin = bins; bin < bins + BINS; bin++) {
        area += bin->area;
        if (bin->area > 0 && area > rl_max(2 * rl_square(bin->width), least_area))
            return bin->width;
    }
    return HUGE_VAL;
}

static bool cells_can_leave(const void *context, const bool *openings) {
    const rl_plan *plan = context;
    bool fed = false, drained = false;
    for (size_t o = 0; o < plan->opening_count; o++) {
        fed = fed || (openings[o] && rl_is_fed(&plan->conditions[o]));
        drained = drained || (openings[o] && !plan->conditions[o].is_inlet);
    }
    return drained || !fed;
}

/* An orifice has no walls that face each other, so the main way is searched too. */
static rl_status search_surface(const rl_plan *plan, double limit, double *width) {
    rl_bottleneck neck;
    RL_TRY(rl_bottleneck_find(plan->geometry,
                              &(rl_way_rules){.suffice = cells_can_leave, .context = plan}, &neck));
    *width = narrowest_gap(plan, limit);
    if (neck.width < rl_min(*width, limit) && cells_come_to(plan, neck.place))
        *width = neck.width;
    return RL_OK;
}

rl_status rl_narrowest_cell_passage(const rl_plan *plan, double limit, double *width) {
    const rl_geometry_options *o = &plan->geometry->options;
    switch (o->shape) {
    case RL_SURFACE:
        return search_surface(plan, limit, width);
    case RL_TUBE:
        *width = o->diameter;
        break;
    case RL_STENOSIS:
        *width = o->throat_diameter;
        break;
    case RL_CHANNEL:
    case RL_COUETTE:
        *width = o->height;
        break;
    case RL_BOX:
        *width = HUGE_VAL;
        break;
    }
    return RL_OK;
}
