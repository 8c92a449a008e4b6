#include "geometry/surface_queries.h"

enum { MOST_IMAGES = 8, MOST_ENTRIES = 4 };

/* Of a step: far enough past a triangle not to meet it again. */
static const double JUST_PAST = 1e-5;

static double middle(const rl_geometry *geometry, int axis) {
    return (geometry->box.low.at[axis] + geometry->box.high.at[axis]) / 2;
}

static rl_status vessel_crossings(const rl_geometry *geometry, double y, double z,
                                  rl_crossings *crossings) {
    RL_TRY(rl_bvh_crossings(&geometry->ends, y, z, crossings));
    /* A periodic vessel goes on through its ends, so they must leave no sliver between periods. */
    for (size_t i = 0; geometry->periodic[0] && i < crossings->count; i++)
        crossings->items[i] =
            crossings->items[i] < middle(geometry, 0) ? geometry->box.low.x : geometry->box.high.x;
    return rl_bvh_crossings(&geometry->walls, y, z, crossings);
}

/* Lists a point, and its periodic images beyond the farther ends. Returns their number. */
static int list_images(const rl_geometry *geometry, rl_vec3 point, rl_vec3 images[MOST_IMAGES]) {
    int count = 1;
    images[0] = point;
    for (int k = 0; k < 3; k++) {
        if (!geometry->periodic[k])
            continue;
        for (int n = 0; n < count; n++) {
            images[count + n] = images[n];
            images[count + n].at[k] +=
                copysign(rl_geometry_extent(geometry, k), middle(geometry, k) - point.at[k]);
        }
        count *= 2;
    }
    return count;
}

static rl_exit vessel_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    rl_vec3 images[MOST_IMAGES];
    double to_wall = HUGE_VAL;
    for (int n = list_images(geometry, start, images); n-- > 0;)
        to_wall = rl_min(rl_bvh_first_hit(&geometry->walls, images[n], step, NULL), to_wall);
    const rl_triangle *end = NULL;
    const double to_end =
        geometry->options.open ? rl_bvh_first_hit(&geometry->ends, start, step, &end) : HUGE_VAL;
    if (end && to_end < to_wall)
        return (rl_exit){to_end, end->cap};
    /* No triangle stands for the small step where unequal periodic ends meet, half-way between
     * nodes. */
    return (rl_exit){isfinite(to_wall) ? to_wall : 0.5, RL_WALL};
}

static double vessel_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    rl_vec3 images[MOST_IMAGES];
    const int count = list_images(geometry, point, images);
    for (int n = 0; n < count; n++)
        limit = rl_bvh_distance(&geometry->walls, images[n], limit);
    return limit;
}

/* Passes over the triangles by which the step enters the fluid. */
static void find_earlier_impact(const rl_bvh *tree, rl_vec3 start, rl_vec3 step,
                                rl_impact *impact) {
    double passed = 0;
    for (int entry = 0; entry < MOST_ENTRIES && passed < 1; entry++) {
        const rl_triangle *hit = NULL;
        const double fraction = rl_bvh_first_hit(tree, rl_add_scaled(start, passed, step),
                                                 rl_scale(1 - passed, step), &hit);
        if (!hit)
            return;
        passed += fraction * (1 - passed);
        const rl_vec3 outward = rl_unit(rl_triangle_vector(hit));
        if (rl_dot(outward, step) > 0) {
            if (passed < impact->fraction)
                *impact = (rl_impact){passed, outward};
            return;
        }
        passed += JUST_PAST;
    }
}

static rl_impact vessel_impact(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    rl_vec3 images[MOST_IMAGES];
    rl_impact impact = {.fraction = HUGE_VAL};
    for (int n = list_images(geometry, start, images); n-- > 0;)
        find_earlier_impact(&geometry->walls, images[n], step, &impact);
    if (geometry->options.open)
        find_earlier_impact(&geometry->ends, start, step, &impact);
    return impact;
}

rl_status rl_surface_queries_set_up(rl_geometry *geometry) {
    static const rl_geometry_queries queries = {.crossings = vessel_crossings,
                                                .exit = vessel_exit,
                                                .distance = vessel_distance,
                                                .impact = vessel_impact};
    geometry->queries = &queries;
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
