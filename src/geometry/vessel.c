#include "geometry/vessel.h"

#include "base/format.h"
#include "geometry/repair.h"
#include "geometry/survey.h"

/* STL stores single precision, often rounded further, so periodic ends are flat only so far. */
static const double END_TOLERANCE = 1e-4;

static double middle(const rl_geometry *geometry) {
    return (geometry->box.low.x + geometry->box.high.x) / 2;
}

static rl_status vessel_crossings(const rl_geometry *geometry, double y, double z,
                                  rl_crossings *crossings) {
    RL_TRY(rl_bvh_crossings(&geometry->ends, y, z, crossings));
    /* A periodic vessel goes on through its ends, so they must leave no sliver between periods. */
    for (size_t i = 0; geometry->periodic[0] && i < crossings->count; i++)
        crossings->items[i] =
            crossings->items[i] < middle(geometry) ? geometry->box.low.x : geometry->box.high.x;
    return rl_bvh_crossings(&geometry->walls, y, z, crossings);
}

/* The periodic image of `point` beyond the farther end. */
static rl_vec3 image_of(const rl_geometry *geometry, rl_vec3 point) {
    point.x += copysign(rl_geometry_period(geometry), middle(geometry) - point.x);
    return point;
}

static rl_exit vessel_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    const rl_triangle *hit = NULL;
    const double to_wall = rl_bvh_first_hit(&geometry->walls, start, step, NULL);
    const double other =
        geometry->periodic[0]
            ? rl_bvh_first_hit(&geometry->walls, image_of(geometry, start), step, NULL)
            : rl_bvh_first_hit(&geometry->ends, start, step, &hit);
    /* No triangle stands for the small step where unequal periodic ends meet, half-way between
     * nodes. */
    return (rl_exit){isfinite(rl_min(to_wall, other)) ? rl_min(to_wall, other) : 0.5,
                     hit && other < to_wall ? hit->cap : RL_WALL};
}

static double vessel_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    const double distance = rl_bvh_distance(&geometry->walls, point, limit);
    return geometry->periodic[0]
               ? rl_bvh_distance(&geometry->walls, image_of(geometry, point), distance)
               : distance;
}

static rl_status build_trees(rl_geometry *geometry) {
    rl_triangle *triangles = geometry->surface.items;
    size_t walls = 0;
    for (size_t t = 0; t < geometry->surface.count; t++) {
        const rl_triangle triangle = triangles[t];
        if (triangle.cap != RL_WALL)
            continue;
        geometry->survey.wall_area += rl_triangle_area(&triangle);
        triangles[t] = triangles[walls];
        triangles[walls++] = triangle;
    }
    RL_TRY(rl_bvh_build(triangles, walls, &geometry->walls));
    return rl_bvh_build(triangles + walls, geometry->surface.count - walls, &geometry->ends);
}

static bool is_on_end(const rl_geometry *geometry, const rl_triangle *t) {
    const rl_vec3 x = rl_vec(t->corner[0].x, t->corner[1].x, t->corner[2].x);
    const double tolerance = END_TOLERANCE * rl_geometry_period(geometry);
    return rl_largest(x) <= geometry->box.low.x + tolerance ||
           rl_smallest(x) >= geometry->box.high.x - tolerance;
}

static rl_status make_periodic(rl_geometry *geometry, double spacing, rl_notes *notes) {
    for (rl_triangle *t = geometry->surface.items;
         t < geometry->surface.items + geometry->surface.count; t++) {
        if (t->cap != RL_WALL && geometry->openings.items[t->cap].kind == RL_OPEN_END &&
            !is_on_end(geometry, t))
            return RL_ERROR(RL_BAD_INPUT,
                            "the surface is open at %s, so it cannot be periodic along x: give "
                            "each of its ends a condition under "
                            "`openings` (rouleau inspect lists them)",
                            rl_format_place(geometry->openings.items[t->cap].centre).text);
        t->cap = is_on_end(geometry, t) ? 0 : RL_WALL;
    }
    rl_caps_free(&geometry->openings);
    RL_TRY(build_trees(geometry));
    return rl_survey_periodic(geometry, spacing, notes);
}

static rl_status tell_defects(const rl_findings *findings, rl_notes *notes) {
    const rl_defect *hole = &findings->defects[RL_LARGE_HOLE];
    if (hole->count > 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface has a hole at %s that is too large to close safely, and is no "
                        "vessel's end: close it",
                        rl_format_place(hole->place).text);
    rl_findings_tell(findings, "the surface", notes);
    return RL_OK;
}

rl_status rl_vessel_set_up(rl_geometry *geometry, double spacing, rl_notes *notes) {
    static const rl_geometry_queries queries = {vessel_crossings, vessel_exit, vessel_distance};
    geometry->queries = &queries;
    geometry->periodic[0] = !geometry->options.open;
    rl_findings findings;
    const rl_status status = rl_surface_repair(&geometry->surface, &findings);
    geometry->openings = findings.caps;
    RL_TRY(status);
    RL_TRY(tell_defects(&findings, notes));
    geometry->box = rl_surface_box(&geometry->surface);
    if (!(findings.volume > 1e-9 * findings.area * sqrt(findings.area)))
        return RL_ERROR(RL_BAD_INPUT, "the surface encloses nothing: export the whole vessel");
    geometry->survey = (rl_survey){.volume = geometry->options.open ? findings.volume : 0};
    return geometry->options.open ? RL_OK : make_periodic(geometry, spacing, notes);
}

rl_status rl_vessel_open(rl_geometry *geometry, const int *chosen, size_t count, double spacing) {
    rl_caps kept = {0};
    RL_TRY(RL_RESERVE(kept, count));
    for (; kept.count < count; kept.count++) {
        kept.items[kept.count] = geometry->openings.items[chosen[kept.count]];
        geometry->openings.items[chosen[kept.count]].rim.items = NULL;
    }
    rl_caps_free(&geometry->openings);
    geometry->openings = kept;
    for (rl_triangle *t = geometry->surface.items;
         t < geometry->surface.items + geometry->surface.count; t++) {
        size_t index = 0;
        while (t->cap != RL_WALL && index < count && chosen[index] != t->cap)
            index++;
        t->cap = t->cap != RL_WALL && index < count ? (int)index : RL_WALL;
    }
    RL_TRY(build_trees(geometry));
    rl_survey_open(geometry, spacing);
    return RL_OK;
}
