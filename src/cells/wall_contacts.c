#include "cells/wall_contacts.h"

/* Two contacts whose normals have a greater cosine than this are one. */
static const double SAME_CONTACT = 0.8;

/* A point of the wall, given from the centre, against the cell's own surface. */
static rl_contact point_contact(const rl_ellipsoid *body, rl_vec3 point) {
    const rl_vec3 a = body->semi_axes, p = rl_apply(&body->axes, point);
    const rl_vec3 slope = rl_vec(p.x / (a.x * a.x), p.y / (a.y * a.y), p.z / (a.z * a.z));
    const double level = sqrt(rl_dot(p, slope)), steepness = rl_norm(slope);
    return rl_contact_wall(body, point, (level - 1) * level / steepness,
                           rl_apply_transposed(&body->axes, rl_scale(-1 / steepness, slope)));
}

/* The centre, and then both tips of each of the two longer axes, from the centre. */
static rl_vec3 probe_offset(const rl_ellipsoid *body, int probe) {
    if (probe == 0)
        return rl_vec(0, 0, 0);
    const rl_vec3 a = body->semi_axes;
    int shortest = 0;
    for (int k = 1; k < 3; k++)
        if (a.at[k] < a.at[shortest])
            shortest = k;
    const int axis = (shortest + (probe + 1) / 2) % 3;
    return rl_scale(probe % 2 ? a.at[axis] : -a.at[axis], body->axes.row[axis]);
}

/* The vessel's wall, or one body. */
typedef struct {
    rl_wall_map *wall;
    const rl_body_walls *bodies;
    int body;
} surface;

static inline double distance_to(surface s, rl_vec3 point, rl_vec3 *normal) {
    if (s.wall)
        return rl_wall_map_distance(s.wall, point, normal);
    *normal = rl_body_walls_normal(s.bodies, s.body, point);
    return rl_body_walls_distance(s.bodies, s.body, point);
}

/* The wall is looked for from the centre and from the tips of the two longer axes. Each look tests
 * the point of the cell that is farthest against the wall's normal, which finds the rim in a curved
 * vessel, and the point of the wall itself, which finds a ridge; the deeper counts. On a flat wall
 * the five agree, and give the potential against a plane. */
static inline __attribute__((always_inline)) void
touch_map(surface wall, rl_vec3 centre, const rl_ellipsoid *body, rl_wall_touch *touch) {
    const rl_vec3 a = body->semi_axes;
    const double range = RL_GAY_BERNE_RANGE * rl_smallest(a);
    rl_vec3 normal;
    touch->share = 1.0 / RL_MOST_WALL_CONTACTS;
    touch->clearance = distance_to(wall, centre, &normal);
    touch->away = normal;
    if (touch->clearance > rl_largest(a) + range)
        return;
    for (int probe = 0; probe < RL_MOST_WALL_CONTACTS; probe++) {
        const rl_vec3 from = probe_offset(body, probe);
        double distance = touch->clearance;
        if (probe > 0)
            distance = distance_to(wall, rl_add(centre, from), &normal);
        if (rl_dot(normal, normal) == 0)
            continue;
        const rl_contact ridge = point_contact(body, rl_add_scaled(from, -distance, normal));
        const rl_vec3 lever = rl_ellipsoid_extreme(body, rl_scale(-1, normal));
        const double gap = distance_to(wall, rl_add(centre, lever), &normal);
        const rl_contact contact =
            ridge.gap < gap ? ridge : rl_contact_wall(body, lever, gap, normal);
        if (contact.gap < range)
            touch->contacts[touch->count++] = contact;
    }
}

/* Stretched so that the cell is a sphere, a facet is nearest where it touches first. */
static rl_contact facet_contact(const rl_facet *facet, rl_vec3 centre, const rl_ellipsoid *body,
                                rl_vec3 *point) {
    rl_vec3 corner[3];
    for (int c = 0; c < 3; c++) {
        corner[c] = rl_apply(&body->axes, rl_sub(facet->corner[c], centre));
        for (int k = 0; k < 3; k++)
            corner[c].at[k] /= body->semi_axes.at[k];
    }
    rl_vec3 nearest = rl_nearest_to_origin(corner);
    for (int k = 0; k < 3; k++)
        nearest.at[k] *= body->semi_axes.at[k];
    *point = rl_apply_transposed(&body->axes, nearest);
    return point_contact(body, *point);
}

/* A point that is no nearer than the tangent plane of a deeper contact is part of the same wall, or
 * behind it. */
static bool is_new(const rl_wall_touch *touch, const rl_vec3 *points, const rl_contact *contact,
                   rl_vec3 point) {
    const double rounding = 1e-6;
    for (int n = 0; n < touch->count; n++) {
        const rl_vec3 normal = touch->contacts[n].gradient.force;
        if (rl_dot(normal, contact->gradient.force) > SAME_CONTACT ||
            rl_dot(normal, rl_sub(point, points[n])) < rounding)
            return false;
    }
    return true;
}

/* Adds the deepest contact that is not yet listed. Returns false if there is none. */
static bool add_deepest(const rl_wall_view *view, const rl_ellipsoid *body, rl_vec3 *points,
                        rl_wall_touch *touch) {
    const double range = RL_GAY_BERNE_RANGE * rl_smallest(body->semi_axes);
    double least = range;
    for (int f = 0; f < view->count; f++) {
        const rl_facet *facet = rl_wall_view_facet(view, f);
        if (!rl_facet_is_near(facet, view->eye, rl_largest(body->semi_axes) + range) ||
            fabs(rl_dot(rl_sub(facet->middle, view->eye), facet->normal)) >
                rl_dot(rl_ellipsoid_extreme(body, facet->normal), facet->normal) + range)
            continue;
        rl_vec3 point;
        const rl_contact contact = facet_contact(facet, view->eye, body, &point);
        if (contact.gap < least && is_new(touch, points, &contact, point)) {
            least = contact.gap;
            touch->contacts[touch->count] = contact;
            points[touch->count] = point;
        }
    }
    touch->count += least < range;
    return least < range;
}

static void touch_facets(const rl_wall_view *view, const rl_ellipsoid *body, double reach,
                         rl_wall_touch *touch) {
    touch->share = 1;
    touch->clearance = reach;
    touch->away = rl_vec(0, 0, 0);
    for (int f = 0; f < view->count; f++) {
        const rl_facet *facet = rl_wall_view_facet(view, f);
        if (!rl_facet_is_near(facet, view->eye, touch->clearance))
            continue;
        const rl_vec3 offset = rl_facet_offset(facet, view->eye);
        if (rl_norm(offset) < touch->clearance) {
            touch->clearance = rl_norm(offset);
            touch->away = rl_scale(-1, rl_unit(offset));
        }
    }
    rl_vec3 points[RL_MOST_WALL_CONTACTS];
    for (bool more = true; more && touch->count < RL_MOST_WALL_CONTACTS;)
        more = add_deepest(view, body, points, touch);
}

void rl_wall_contacts_find(rl_wall_map *wall, const rl_wall_view *view, const rl_ellipsoid *body,
                           rl_wall_touch *touch) {
    /* A thin wall spoils the map for a sample or two around it. */
    const double reach = rl_largest(body->semi_axes) + rl_smallest(body->semi_axes);
    touch->count = 0;
    touch->exact = view->thin > 0 && rl_wall_view_is_close(view, reach);
    if (touch->exact)
        touch_facets(view, body, reach, touch);
    else
        touch_map((surface){.wall = wall}, view->eye, body, touch);
}

void rl_body_contacts_find(const rl_body_walls *bodies, int body, rl_vec3 centre,
                           const rl_ellipsoid *cell, rl_wall_touch *touch) {
    *touch = (rl_wall_touch){.clearance = rl_body_walls_distance(bodies, body, centre)};
    if (touch->clearance <
        rl_largest(cell->semi_axes) + RL_GAY_BERNE_RANGE * rl_smallest(cell->semi_axes))
        touch_map((surface){.bodies = bodies, .body = body}, centre, cell, touch);
}
