#include "geometry/vessel.h"

#include "base/format.h"
#include "geometry/stl.h"

enum { SLICES = 200, FEWEST_RAYS = 256, MOST_RAYS = 2048 };

/* The share of an end face that may lack a counterpart at the other end. */
static const double MISMATCH_NOTED = 0.02, MISMATCH_REFUSED = 0.2;

static double period(const rl_geometry *geometry) {
    return geometry->box.high.x - geometry->box.low.x;
}

static rl_status vessel_crossings(const rl_geometry *geometry, double y, double z,
                                  rl_crossings *crossings) {
    RL_TRY(rl_bvh_crossings(&geometry->ends, y, z, crossings));
    /* The vessel goes on through its ends, so they must leave no sliver between periods. */
    for (double *x = crossings->items; x && x < crossings->items + crossings->count; x++)
        *x = *x < geometry->box.low.x + period(geometry) / 2 ? geometry->box.low.x
                                                             : geometry->box.high.x;
    return rl_bvh_crossings(&geometry->walls, y, z, crossings);
}

/* The periodic image of `point` beyond the farther end. */
static rl_vec3 image_of(const rl_geometry *geometry, rl_vec3 point) {
    point.x += copysign(period(geometry), geometry->box.low.x + period(geometry) / 2 - point.x);
    return point;
}

static double vessel_wall_fraction(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    const double fraction =
        rl_min(rl_bvh_first_hit(&geometry->walls, start, step),
               rl_bvh_first_hit(&geometry->walls, image_of(geometry, start), step));
    /* No triangle stands for the small step where unequal ends meet, half-way between nodes. */
    return isfinite(fraction) ? fraction : 0.5;
}

static double vessel_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    return rl_bvh_distance(&geometry->walls, image_of(geometry, point),
                           rl_bvh_distance(&geometry->walls, point, limit));
}

static rl_status build_trees(rl_geometry *geometry) {
    rl_triangle *triangles = geometry->surface.items;
    size_t walls = 0;
    for (size_t t = 0; t < geometry->surface.count; t++) {
        const rl_triangle triangle = triangles[t];
        if (rl_triangle_on_end(&triangle, &geometry->box))
            continue;
        geometry->survey.wall_area += rl_triangle_area(&triangle);
        triangles[t] = triangles[walls];
        triangles[walls++] = triangle;
    }
    RL_TRY(rl_bvh_build(triangles, walls, &geometry->walls));
    return rl_bvh_build(triangles + walls, geometry->surface.count - walls, &geometry->ends);
}

typedef struct {
    double area[SLICES];
    double on_both_ends, on_one_end;
    double unobstructed; /* the area through which one end can be seen from the other */
} sections;

static void add_ray(const rl_geometry *geometry, const rl_crossings *row, double area,
                    sections *cut) {
    if (row->count < 2)
        return;
    const double per_length = SLICES / period(geometry);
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

static rl_status check_ends(const sections *cut, rl_notes *notes) {
    if (cut->on_both_ends == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface cannot be periodic along x, for it has no flat ends that face "
                        "each other: turn the vessel to lie along x and cut both ends square");
    const double mismatch = cut->on_one_end / (cut->on_one_end + cut->on_both_ends);
    if (mismatch > MISMATCH_REFUSED)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the surface cannot be periodic along x, for its two ends differ by %.0f %% "
            "of their area: cut it at equal sections, or join it to its mirror image",
            100 * mismatch);
    if (mismatch > MISMATCH_NOTED)
        rl_note(notes,
                "the vessel's two ends differ by %.0f %% of their area, which acts as a step in "
                "the wall",
                100 * mismatch);
    return RL_OK;
}

static rl_status take_survey(rl_geometry *geometry, double spacing, rl_notes *notes) {
    sections cut = {0};
    RL_TRY(cast_rays(geometry, spacing, &cut));
    RL_TRY(check_ends(&cut, notes));
    rl_survey *survey = &geometry->survey;
    survey->narrowest_area = HUGE_VAL;
    for (int s = 0; s < SLICES; s++) {
        if (cut.area[s] < survey->narrowest_area) {
            survey->narrowest_area = cut.area[s];
            survey->narrowest_x = geometry->box.low.x + (s + 0.5) * period(geometry) / SLICES;
        }
        survey->widest_area = rl_max(survey->widest_area, cut.area[s]);
        survey->volume += cut.area[s] * period(geometry) / SLICES;
        survey->resistance += 8 * M_PI / (rl_square(cut.area[s]) * SLICES);
    }
    if (survey->narrowest_area == 0)
        return RL_ERROR(RL_BAD_INPUT, "the vessel is blocked at x = %s: open it there",
                        rl_format_si(survey->narrowest_x, "m").text);
    survey->narrowest_width = 2 * sqrt(survey->narrowest_area / M_PI);
    survey->widest_width = 2 * sqrt(survey->widest_area / M_PI);
    survey->straight = cut.unobstructed * period(geometry) > 0.99 * survey->volume;
    return RL_OK;
}

static rl_status prepare(rl_geometry *geometry, double spacing, rl_notes *notes) {
    for (size_t t = 0; t < geometry->surface.count; t++)
        for (int c = 0; c < 3; c++) {
            rl_vec3 *corner = &geometry->surface.items[t].corner[c];
            *corner = rl_scale(geometry->options.unit, *corner);
        }
    geometry->box = rl_surface_box(&geometry->surface);
    if (!(rl_smallest(rl_sub(geometry->box.high, geometry->box.low)) > 0))
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface is flat and encloses nothing: export the whole vessel");
    RL_TRY(rl_surface_close(&geometry->surface, spacing * spacing, notes));
    RL_TRY(build_trees(geometry));
    return take_survey(geometry, spacing, notes);
}

rl_status rl_vessel_set_up(rl_geometry *geometry, double spacing, rl_notes *notes) {
    static const rl_geometry_queries queries = {vessel_crossings, vessel_wall_fraction,
                                                vessel_distance};
    geometry->queries = &queries;
    geometry->periodic[0] = true;
    RL_TRY(rl_stl_read(geometry->options.stl.text, &geometry->surface, notes));
    const rl_status status = prepare(geometry, spacing, notes);
    if (status != RL_OK)
        rl_error_prefix("%s", geometry->options.stl.text);
    return status;
}
