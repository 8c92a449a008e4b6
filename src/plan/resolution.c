#include "plan/resolution.h"

#include "geometry/bottleneck.h"
#include "geometry/survey.h"

/* Nodes across the narrowest section. */
static const double ACCURATE_NODES = 8, FEWEST_AT_EDGES = 2.25;

/* How well a width is measured. */
static const double TOLERANCE = 0.005;

/* A width within this share of another is taken for the same place. */
static const double SAME_WIDTH = 0.9;

/* They need a pressure to take what is left, and something that drives a flow. */
static bool have_a_flow(const void *context, const bool *openings) {
    const rl_plan *plan = context;
    const rl_condition *pressure = NULL;
    bool driven = false;
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_condition *c = &plan->conditions[o];
        if (!openings[o])
            continue;
        if (c->sets_flow)
            driven = driven || c->signal.mean != 0 || c->share > 0 || c->signal.period > 0;
        else if (pressure)
            driven = driven || c->signal.mean != pressure->signal.mean;
        else
            pressure = c;
    }
    return pressure && driven;
}

static bool is_under(const rl_plan *plan, double width, double nodes) {
    return width < nodes * plan->settings.lattice.spacing * (1 - TOLERANCE);
}

static rl_status search_surface(rl_plan *plan, rl_bottleneck *neck) {
    rl_way_rules rules = {.suffice = have_a_flow, .context = plan};
    RL_TRY(rl_bottleneck_find(plan->geometry, &rules, neck));
    /* Before a refusal, it must be sure that there is no wider way. */
    rules.least_width = RL_FEWEST_NODES * plan->settings.lattice.spacing;
    while (rules.effort < RL_FINE_SEARCH && is_under(plan, neck->width, RL_FEWEST_NODES) &&
           RL_SEARCH_DOUBT[rules.effort] * neck->width > rules.least_width) {
        rl_bottleneck other;
        rules.effort++;
        RL_TRY(rl_bottleneck_find(plan->geometry, &rules, &other));
        if (isinf(other.bound) && other.width > neck->width)
            *neck = other;
    }
    if (isinf(neck->bound))
        return RL_OK;
    /* If there is a way, it is far narrower than the vessel on both its sides. */
    const rl_gap gap =
        rl_survey_narrowest_gap(plan->geometry, plan->settings.lattice.spacing, 0, 0);
    if (gap.width < rl_min(neck->bound, neck->width)) {
        neck->width = gap.width;
        neck->place = gap.place;
    } else {
        rl_note(&plan->notes,
                "no way as wide as %s leads from %s through the vessel: if a narrower one carries "
                "flow, check that it has %g nodes across",
                rl_format_si(neck->bound, "m").text,
                plan->opening_count > 0 ? plan->opening_names[neck->cut_off] : "one end",
                ACCURATE_NODES);
    }
    return RL_OK;
}

static rl_status find_bottleneck(rl_plan *plan, rl_bottleneck *neck) {
    const rl_geometry_options *o = &plan->geometry->options;
    rl_survey *survey = &plan->geometry->survey;
    *neck = (rl_bottleneck){.width = HUGE_VAL};
    if (o->shape == RL_SURFACE)
        RL_TRY(search_surface(plan, neck));
    else if (o->shape == RL_STENOSIS)
        *neck = (rl_bottleneck){.width = o->throat_diameter, .place = rl_vec(o->length / 2, 0, 0)};
    if (o->open && neck->width < SAME_WIDTH * survey->narrowest_width) {
        survey->narrowest_place = neck->place;
        if (is_under(plan, neck->width, RL_WIDEST_GAP))
            rl_survey_narrow_to(survey, neck->width, neck->place);
    }
    if (isinf(neck->width))
        *neck = (rl_bottleneck){.width = survey->narrowest_width, .place = survey->narrowest_place};
    return RL_OK;
}

/* One of each class of width, so that a fold does not hide a slit. */
static void note_side_places(rl_plan *plan, double bottleneck) {
    const double spacing = plan->settings.lattice.spacing;
    const double classes[] = {0, 1, RL_FEWEST_NODES, ACCURATE_NODES};
    for (size_t c = 0; c + 1 < RL_COUNT(classes); c++) {
        const rl_gap gap =
            rl_survey_narrowest_gap(plan->geometry, spacing, classes[c], RL_USUAL_SHARE);
        if (gap.width >= rl_min(ACCURATE_NODES * spacing, SAME_WIDTH * bottleneck))
            return;
        if (gap.width > classes[c + 1] * spacing * (1 + TOLERANCE))
            continue;
        rl_note(&plan->notes,
                "the vessel is only %.1f nodes across at %s, beside its wider ways. That does no "
                "harm in a blind twig or a fold; in any flow through there, expect errors of %s",
                gap.width / spacing, rl_format_place(gap.place).text,
                classes[c] < RL_FEWEST_NODES ? "tens of percent, for it is not resolved"
                                             : "several percent");
    }
}

/* Rounded down to two digits, with room for a second search to find the place a little narrower. */
static double advised_spacing(double width) {
    const double spacing = (1 - 4 * TOLERANCE) * width / ACCURATE_NODES,
                 digit = pow(10, floor(log10(spacing)) - 1);
    return digit * floor(spacing / digit);
}

/* A neck between two edges resists less than a passage does, and so does less harm. */
static double fewest_nodes(const rl_plan *plan, double narrowest_section) {
    if (plan->geometry->options.shape != RL_SURFACE ||
        is_under(plan, narrowest_section, RL_FEWEST_NODES))
        return RL_FEWEST_NODES;
    const rl_gap passage =
        rl_survey_narrowest_gap(plan->geometry, plan->settings.lattice.spacing, 0, RL_USUAL_SHARE);
    return is_under(plan, passage.width, RL_FEWEST_NODES) ? RL_FEWEST_NODES : FEWEST_AT_EDGES;
}

rl_status rl_resolution_check(const rl_document *document, rl_plan *plan) {
    const double asked = plan->settings.lattice.spacing;
    const rl_shape shape = plan->geometry->options.shape;
    if (shape == RL_BOX)
        return RL_OK;
    const double narrowest_section = plan->geometry->survey.narrowest_width;
    rl_bottleneck neck;
    RL_TRY(find_bottleneck(plan, &neck));
    const bool unresolved = is_under(plan, neck.width, RL_FEWEST_NODES);
    if (unresolved && is_under(plan, neck.width, fewest_nodes(plan, narrowest_section)))
        return RL_BAD_KEY(document, "lattice.spacing",
                          "the vessel is %s across at %s, which is %.2g nodes, and the flow has no "
                          "wider way: check the units, or use a spacing of %s or less",
                          rl_format_si(neck.width, "m").text, rl_format_place(neck.place).text,
                          neck.width / asked, rl_format_si(advised_spacing(neck.width), "m").text);
    if (is_under(plan, neck.width, ACCURATE_NODES) && shape != RL_COUETTE)
        rl_note(&plan->notes,
                "the vessel is only %.1f nodes across at its narrowest: expect errors of %s "
                "percent. That is at %s",
                neck.width / asked, unresolved ? "tens of" : "several",
                rl_format_place(neck.place).text);
    if (shape == RL_SURFACE)
        note_side_places(plan, neck.width);
    return RL_OK;
}
