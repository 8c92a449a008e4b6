#include "geometry/queries.h"

#include "base/order.h"

static double into_period(const rl_geometry *geometry, int axis, double at) {
    const double length = rl_geometry_extent(geometry, axis);
    return geometry->periodic[axis]
               ? at - length * floor((at - geometry->box.low.at[axis]) / length)
               : at;
}

static rl_vec3 point_in_period(const rl_geometry *geometry, rl_vec3 point) {
    for (int k = 0; k < 3; k++)
        point.at[k] = into_period(geometry, k, point.at[k]);
    return point;
}

rl_status rl_geometry_row(const rl_geometry *geometry, double y, double z,
                          rl_crossings *crossings) {
    crossings->count = 0;
    RL_TRY(geometry->queries->crossings(geometry, into_period(geometry, 1, y),
                                        into_period(geometry, 2, z), crossings));
    if (crossings->count > 1)
        qsort(crossings->items, crossings->count, sizeof(double), rl_compare_numbers);
    return RL_OK;
}

bool rl_geometry_row_contains(const rl_geometry *geometry, const rl_crossings *row, double x) {
    x = into_period(geometry, 0, x);
    size_t passed = 0;
    while (passed < row->count && row->items[passed] <= x)
        passed++;
    return passed % 2 == 1;
}

rl_status rl_geometry_contains(const rl_geometry *geometry, rl_vec3 point, rl_crossings *row,
                               bool *inside) {
    RL_TRY(rl_geometry_row(geometry, point.y, point.z, row));
    *inside = rl_geometry_row_contains(geometry, row, point.x);
    return RL_OK;
}

int rl_geometry_opening_behind(const rl_geometry *geometry, rl_vec3 point, double reach) {
    for (size_t c = 0; c < geometry->openings.count; c++) {
        const rl_cap *cap = &geometry->openings.items[c];
        const double depth = rl_cap_depth(cap, point);
        if (depth < 0 && depth > -reach &&
            rl_norm(rl_sub(point, cap->centre)) < cap->extent + 2 * reach &&
            rl_cap_beside(cap, point) < reach)
            return (int)c;
    }
    return RL_WALL;
}

rl_exit rl_geometry_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    return geometry->queries->exit(geometry, start, step);
}

rl_impact rl_geometry_impact(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    return geometry->queries->impact
               ? geometry->queries->impact(geometry, point_in_period(geometry, start), step)
               : (rl_impact){.fraction = HUGE_VAL};
}

/* A file's rounding lets a step through an edge of the solid clip it by a little. The two sides of
 * a wall face each other, and count however near they are. */
bool rl_geometry_separates(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    static const double GRAZING_CHORD = 1e-3, FACING = -0.9;
    const rl_impact there = rl_geometry_impact(geometry, start, step);
    if (!isfinite(there.fraction))
        return false;
    const rl_impact back = rl_geometry_impact(geometry, rl_add(start, step), rl_scale(-1, step));
    return isfinite(back.fraction) && (1 - there.fraction - back.fraction > GRAZING_CHORD ||
                                       rl_dot(there.outward, back.outward) < FACING);
}

double rl_geometry_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    return rl_min(geometry->queries->distance(geometry, point_in_period(geometry, point), limit),
                  limit);
}
