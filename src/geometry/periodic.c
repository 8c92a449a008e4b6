#include "geometry/periodic.h"

#include "geometry/surface_queries.h"

/* STL stores single precision, often rounded further, so periodic ends are flat only so far. */
static const double END_TOLERANCE = 1e-4;

enum { SLICES = 200, FEWEST_RAYS = 256, MOST_RAYS = 2048, MOST_TRIALS = 10000 };

/* A period across the flow may be off a whole number of nodes by SEAM. To find a spacing at which
 * it is, that may change by this share. */
static const double SEAM = 0.03, MOST_SPACING_CHANGE = 0.15;

/* A vessel is straight if this share of its volume can be seen through from end to end. */
static const double STRAIGHT = 0.99;

/* One side of a box over each of the others. */
static const double ELONGATED = 2;

/* The share of an end face that may lack a counterpart at the other end. */
static const double MISMATCH_NOTED = 0.02, MISMATCH_REFUSED = 0.2;

typedef struct {
    double area[SLICES];
    double on_both_ends, on_one_end;
    double unobstructed; /* the area through which one end can be seen from the other */
} sections;

static void add_ray(const rl_geometry *geometry, const rl_crossings *row, double area,
                    sections *cut) {
    if (row->count < 2)
        return;
    const double per_length = SLICES / rl_geometry_extent(geometry, 0);
    for (size_t i = 0; i + 1 < row->count; i += 2) {
        const double from = (row->items[i] - geometry->box.low.x) * per_length;
        const double to = (row->items[i + 1] - geometry->box.low.x) * per_length;
        for (int s = rl_imax((int)from, 0); s < SLICES && s < to; s++)
            cut->area[s] += area * (rl_min(to, s + 1) - rl_max(from, s));
    }
    const bool first = row->items[0] == geometry->box.low.x;
    const bool last = row->items[row->count - 1] == geometry->box.high.x;
    cut->on_both_ends += first && last ? area : 0;
    cut->unobstructed += first && last && row->count == 2 ? area : 0;
    cut->on_one_end += first != last ? area : 0;
}

static rl_status cast_rays(const rl_geometry *geometry, double spacing, sections *cut) {
    const rl_vec3 size = rl_sub(geometry->box.high, geometry->box.low);
    const int rays = (int)rl_clamp(rl_max(size.y, size.z) / spacing, FEWEST_RAYS, MOST_RAYS);
    rl_crossings row = {0};
    rl_status status = RL_OK;
    for (int k = 0; k < rays; k++)
        for (int j = 0; j < rays && status == RL_OK; j++) {
            status = rl_geometry_row(geometry, geometry->box.low.y + (j + 0.5) * size.y / rays,
                                     geometry->box.low.z + (k + 0.5) * size.z / rays, &row);
            add_ray(geometry, &row, size.y * size.z / rl_square(rays), cut);
        }
    free(row.items);
    return status;
}

static rl_status check_ends(const sections *cut, int axis, rl_notes *notes) {
    if (cut->on_both_ends == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the surface cannot be periodic along %c, for it has no flat ends that face "
            "each other: give its ends conditions under `openings` (rouleau inspect "
            "lists them), or name its axis in geometry.periodic",
            'x' + axis);
    const double mismatch = cut->on_one_end / (cut->on_one_end + cut->on_both_ends);
    if (mismatch > MISMATCH_REFUSED)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the surface cannot be periodic along %c, for its two ends differ by %.0f %% "
            "of their area: cut it at equal sections, or join it to its mirror image",
            'x' + axis, 100 * mismatch);
    if (mismatch > MISMATCH_NOTED)
        rl_note(notes,
                "the vessel's two ends differ by %.0f %% of their area, which acts as a step in "
                "the wall",
                100 * mismatch);
    return RL_OK;
}

/* Puts the component along `axis` first. */
static rl_vec3 turned(rl_vec3 v, int axis) {
    return rl_vec(v.at[axis], v.at[(axis + 1) % 3], v.at[(axis + 2) % 3]);
}

/* Rays run along x, so any other axis is first turned to it, in a copy. */
static rl_status cut_across(const rl_geometry *geometry, int axis, double spacing, sections *cut) {
    if (axis == 0)
        return cast_rays(geometry, spacing, cut);
    rl_geometry copy = {.box = {turned(geometry->box.low, axis), turned(geometry->box.high, axis)},
                        .periodic = {true}};
    RL_SCOPED rl_triangle *triangles = NULL;
    RL_TRY(RL_NEW(triangles, geometry->surface.count));
    for (size_t t = 0; t < geometry->surface.count; t++) {
        triangles[t] = geometry->surface.items[t];
        for (int c = 0; c < 3; c++)
            triangles[t].corner[c] = turned(triangles[t].corner[c], axis);
    }
    copy.surface = (rl_surface){.items = triangles, .count = geometry->surface.count};
    rl_status status = rl_surface_queries_set_up(&copy);
    if (status == RL_OK)
        status = cast_rays(&copy, spacing, cut);
    rl_bvh_free(&copy.walls);
    rl_bvh_free(&copy.ends);
    return status;
}

static rl_status survey_sections(rl_geometry *geometry, const sections *cut) {
    const int axis = geometry->options.flow_axis;
    const double period = rl_geometry_period(geometry);
    rl_survey *survey = &geometry->survey;
    survey->narrowest_area = HUGE_VAL;
    for (int s = 0; s < SLICES; s++) {
        if (cut->area[s] < survey->narrowest_area) {
            survey->narrowest_area = cut->area[s];
            survey->narrowest_place = rl_scale(0.5, rl_add(geometry->box.low, geometry->box.high));
            survey->narrowest_place.at[axis] =
                geometry->box.low.at[axis] + (s + 0.5) * period / SLICES;
        }
        survey->widest_area = rl_max(survey->widest_area, cut->area[s]);
        survey->volume += cut->area[s] * period / SLICES;
        survey->resistance += 8 * M_PI / (rl_square(cut->area[s]) * SLICES);
    }
    if (survey->narrowest_area == 0)
        return RL_ERROR(RL_BAD_INPUT, "the vessel is blocked at %c = %s: open it there", 'x' + axis,
                        rl_format_si(survey->narrowest_place.at[axis], "m").text);
    survey->narrowest_width = 2 * sqrt(survey->narrowest_area / M_PI);
    survey->widest_width = 2 * sqrt(survey->widest_area / M_PI);
    survey->straight = cut->unobstructed * period > STRAIGHT * survey->volume;
    return RL_OK;
}

/* Lubrication theory's round tube says nothing of a vessel that is periodic across its flow too.
 * That is taken for plates with the same volume and wall. */
static void survey_as_plates(rl_geometry *geometry) {
    rl_survey *survey = &geometry->survey;
    const double mean_area = survey->volume / rl_geometry_period(geometry),
                 gap = 2 * survey->volume / survey->wall_area;
    survey->resistance = 12 / (mean_area * gap * gap);
    survey->narrowest_width = gap * survey->narrowest_area / mean_area;
    survey->widest_width = gap * survey->widest_area / mean_area;
}

static bool is_on_end(const rl_geometry *geometry, const rl_triangle *t) {
    for (int k = 0; k < 3; k++) {
        const rl_vec3 along = rl_vec(t->corner[0].at[k], t->corner[1].at[k], t->corner[2].at[k]);
        const double tolerance = END_TOLERANCE * rl_geometry_extent(geometry, k);
        if (geometry->periodic[k] && (rl_largest(along) <= geometry->box.low.at[k] + tolerance ||
                                      rl_smallest(along) >= geometry->box.high.at[k] - tolerance))
            return true;
    }
    return false;
}

static rl_status mark_ends(rl_geometry *geometry) {
    for (rl_triangle *t = geometry->surface.items;
         t < geometry->surface.items + geometry->surface.count; t++) {
        if (t->cap != RL_WALL && geometry->openings.items[t->cap].kind == RL_OPEN_END &&
            !is_on_end(geometry, t))
            return RL_ERROR(
                RL_BAD_INPUT,
                "the surface is open at %s, so it cannot be periodic along %c: give "
                "each of its ends a condition under "
                "`openings` (rouleau inspect lists them), or name its axis in geometry.periodic",
                rl_format_place(geometry->openings.items[t->cap].centre).text,
                'x' + geometry->options.flow_axis);
        t->cap = is_on_end(geometry, t) ? 0 : RL_WALL;
    }
    rl_caps_free(&geometry->openings);
    return RL_OK;
}

/* A duct's flat sides fit together as well as its ends do. */
static void note_assumed_axis(const rl_geometry *geometry, rl_notes *notes) {
    const rl_vec3 size = rl_sub(geometry->box.high, geometry->box.low);
    const int longest = size.y > size.z ? 1 : 2;
    if (!geometry->options.periodic[0] && geometry->options.flow_axis == 0 &&
        size.at[longest] > ELONGATED * rl_max(size.x, size.at[3 - longest]))
        rl_note(notes,
                "the flow is along x, though the surface is far longer along %c: name the axis in "
                "geometry.periodic",
                'x' + longest);
}

rl_status rl_vessel_make_periodic(rl_geometry *geometry, double spacing, rl_notes *notes) {
    const int flow_axis = geometry->options.flow_axis;
    int axes = 0;
    for (int k = 0; k < 3; k++) {
        geometry->periodic[k] = geometry->options.periodic[k] || k == flow_axis;
        axes += geometry->periodic[k];
    }
    RL_TRY(mark_ends(geometry));
    RL_TRY(rl_surface_queries_set_up(geometry));
    if (geometry->survey.wall_area == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "all of the surface is periodic, which leaves no wall: use the shape `box`");
    for (int k = 0; k < 3; k++) {
        if (!geometry->periodic[k])
            continue;
        sections cut = {0};
        RL_TRY(cut_across(geometry, k, spacing, &cut));
        RL_TRY(check_ends(&cut, k, notes));
        if (k == flow_axis)
            RL_TRY(survey_sections(geometry, &cut));
    }
    if (axes > 1)
        survey_as_plates(geometry);
    note_assumed_axis(geometry, notes);
    return RL_OK;
}

static bool fits_periods(const rl_geometry *geometry, double spacing) {
    for (int k = 0; k < 3; k++) {
        const double nodes = rl_geometry_extent(geometry, k) / spacing;
        if (geometry->periodic[k] && fabs(nodes - rl_max(round(nodes), 1)) > SEAM)
            return false;
    }
    return true;
}

rl_status rl_periodic_spacing(const rl_geometry *geometry, double asked, double *spacing) {
    const double period = rl_geometry_period(geometry), nodes = rl_max(round(period / asked), 1);
    for (int change = 0; change <= rl_min(MOST_SPACING_CHANGE * nodes, MOST_TRIALS); change++)
        for (int sign = 1; sign >= -1; sign -= 2) {
            *spacing = period / (nodes + sign * change);
            if (fits_periods(geometry, *spacing))
                return RL_OK;
        }
    const rl_vec3 size = rl_sub(geometry->box.high, geometry->box.low);
    return RL_ERROR(RL_BAD_INPUT,
                    "no spacing near this one fits each period a whole number of times, in a box "
                    "of %s: choose a common divisor of the periods",
                    rl_format_place(size).text);
}
