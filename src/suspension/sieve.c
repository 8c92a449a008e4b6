#include "suspension/sieve.h"

#include "cells/gay_berne.h"

/* In least semi-axes: how near a centre may come to a thin wall, and how far from it the slope of
 * a mouth is felt. */
static const double LEAST_CLEARANCE = 0.25, FEELER = 0.5;

rl_vec3 rl_passing_shape(const rl_kind *kind, rl_vec3 semi_axes) {
    return rl_deforms(kind) ? rl_scale(rl_ellipsoid_radius(semi_axes), kind->passing) : semi_axes;
}

/* Across its thickness a cell needs room for its sheath, and must be out of the walls' repulsion.
 */
rl_gauge rl_gauge_of(rl_vec3 a, double sheath, double spacing) {
    const double middle = a.x + a.y + a.z - rl_smallest(a) - rl_largest(a),
                 half = (1 + RL_GAY_BERNE_RANGE) * rl_smallest(a) + sheath;
    return (rl_gauge){.thickness = 2 * half * spacing,
                      .breadth = 2 * rl_max(middle, half) * spacing};
}

static rl_vec3 away_from_wall(const rl_geometry *geometry, rl_vec3 point, double distance) {
    const double step = 1e-4 * distance;
    rl_vec3 slope;
    for (int k = 0; k < 3; k++) {
        rl_vec3 beside = point;
        beside.at[k] += step;
        slope.at[k] = rl_geometry_distance(geometry, beside, distance + 2 * step) - distance;
    }
    return rl_unit(slope);
}

/* For cells the vessel goes on beyond an opening. */
static double free_length(const rl_geometry *geometry, rl_vec3 start, rl_vec3 direction,
                          double limit) {
    const rl_vec3 step = rl_scale(limit, direction);
    const double fraction = rl_geometry_impact(geometry, start, step).fraction;
    if (!isfinite(fraction) ||
        (geometry->openings.count > 0 &&
         rl_bvh_first_hit(&geometry->ends, start, step, NULL) < fraction + 1e-9))
        return limit;
    return fraction * limit;
}

/* Whether each chord through a point, at right angles to `normal`, is at least so long. */
static bool is_broad(const rl_geometry *geometry, rl_vec3 point, rl_vec3 normal, double breadth) {
    enum { CHORDS = 8 };
    const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(normal));
    for (int c = 0; c < CHORDS; c++) {
        const double angle = M_PI * c / CHORDS;
        const rl_vec3 along = rl_apply_transposed(&frame, rl_vec(0, cos(angle), sin(angle)));
        const double rest = breadth - free_length(geometry, point, along, breadth);
        if (rest > 0 && free_length(geometry, point, rl_scale(-1, along), rest) < rest)
            return false;
    }
    return true;
}

/* A ball of the thickness must find room by backing from the nearest walls in turn, as it does in a
 * corner but not in a slit. The breadth is measured half-way across from there. */
bool rl_has_room(const rl_geometry *geometry, rl_gauge gauge, rl_vec3 point) {
    enum { MOST_SHIFTS = 5 };
    const double overshoot = 1.01, radius = gauge.breadth / 2;
    for (int shift = 0; shift <= MOST_SHIFTS; shift++) {
        const double distance = rl_geometry_distance(geometry, point, gauge.breadth);
        if (distance >= radius)
            return true;
        const rl_vec3 away = away_from_wall(geometry, point, distance);
        if (rl_norm(away) == 0)
            return false;
        const rl_vec3 farther = rl_add_scaled(point, overshoot * radius - distance, away);
        if (shift == 0 && rl_geometry_distance(geometry, farther, gauge.breadth) >= radius &&
            distance > (overshoot - 1) * radius)
            return true;
        if (2 * distance >= gauge.thickness) {
            const double across =
                distance + free_length(geometry, point, away, gauge.breadth - distance);
            return is_broad(geometry, rl_add_scaled(point, across / 2 - distance, away), away,
                            gauge.breadth);
        }
        point = rl_add_scaled(point, rl_min(overshoot * gauge.thickness / 2 - distance, distance),
                              away);
    }
    return false;
}

static bool has_room_at(const rl_confines *c, rl_vec3 position) {
    return rl_has_room(c->geometry, c->gauge, rl_grid_position(c->grid, position));
}

/* The mean of the directions, to a cube's faces and corners, in which there is no room. */
static rl_vec3 into_mouth(const rl_confines *c, rl_vec3 centre) {
    rl_vec3 sum = {{0}};
    for (int n = 0; n < 27; n++) {
        const int x = n % 3 - 1, y = n / 3 % 3 - 1, z = n / 9 - 1;
        const rl_vec3 direction = rl_unit(rl_vec(x, y, z));
        if ((abs(x) + abs(y) + abs(z)) % 2 == 1 &&
            !has_room_at(c, rl_add_scaled(centre, FEELER * c->thinnest, direction)))
            sum = rl_add(sum, direction);
    }
    return rl_unit(sum);
}

/* A cell that was placed where it has no room is free to leave. */
rl_vec3 rl_confine_move(const rl_confines *c, rl_vec3 centre, rl_vec3 move) {
    const rl_wall_view view = rl_thin_walls_view(c->thin_walls, centre);
    const double clearance = LEAST_CLEARANCE * c->thinnest;
    move = rl_wall_view_limit(&view, move, clearance);
    if (c->gauge.breadth == 0 || has_room_at(c, rl_add(centre, move)) || !has_room_at(c, centre))
        return move;
    const rl_vec3 inward = into_mouth(c, centre);
    move = rl_wall_view_limit(&view, rl_add_scaled(move, -rl_max(rl_dot(move, inward), 0), inward),
                              clearance);
    return has_room_at(c, rl_add(centre, move)) ? move : rl_vec(0, 0, 0);
}
