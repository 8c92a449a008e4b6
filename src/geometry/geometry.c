#include "geometry/geometry.h"

#include "geometry/shapes.h"
#include "geometry/vessel.h"

rl_status rl_geometry_create(const rl_geometry_options *options, double spacing, rl_notes *notes,
                             rl_geometry **geometry) {
    RL_TRY(RL_NEW(*geometry, 1));
    (*geometry)->options = *options;
    if (options->shape != RL_SURFACE) {
        rl_shape_set_up(*geometry);
        return RL_OK;
    }
    const rl_status status = rl_vessel_set_up(*geometry, spacing, notes);
    if (status != RL_OK) {
        rl_geometry_destroy(*geometry);
        *geometry = NULL;
    }
    return status;
}

void rl_geometry_destroy(rl_geometry *geometry) {
    if (!geometry)
        return;
    rl_bvh_free(&geometry->walls);
    rl_bvh_free(&geometry->ends);
    free(geometry->surface.items);
    free(geometry);
}

static int compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

rl_status rl_geometry_row(const rl_geometry *geometry, double y, double z,
                          rl_crossings *crossings) {
    crossings->count = 0;
    RL_TRY(geometry->queries->crossings(geometry, y, z, crossings));
    if (crossings->count > 1)
        qsort(crossings->items, crossings->count, sizeof(double), compare_numbers);
    return RL_OK;
}

static double into_period(const rl_geometry *geometry, double x) {
    const double length = geometry->box.high.x - geometry->box.low.x;
    return geometry->periodic[0] ? x - length * floor((x - geometry->box.low.x) / length) : x;
}

bool rl_geometry_row_contains(const rl_geometry *geometry, const rl_crossings *row, double x) {
    x = into_period(geometry, x);
    size_t passed = 0;
    while (passed < row->count && row->items[passed] <= x)
        passed++;
    return passed % 2 == 1;
}

double rl_geometry_wall_fraction(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    return geometry->queries->wall_fraction(geometry, start, step);
}

double rl_geometry_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    point.x = into_period(geometry, point.x);
    return rl_min(geometry->queries->distance(geometry, point, limit), limit);
}
