#include "geometry/end_search.h"

#include "geometry/tips.h"

/* The surface around a tip is taken up to this many times its branch's area, or its section's. */
static const double BEYOND_BRANCH = 8, BEYOND_SECTION = 30;

/* Only so many of the largest are looked behind. A rough wall can have any number. */
enum { MOST_FACES = 1000, MOST_HOLES = 200 };

typedef struct {
    const rl_mesh *mesh;
    rl_caps *caps;
    rl_geodesics geodesics;
    rl_scan scan;
    rl_tips tips;
    rl_end_rating rating;
    rl_indices face; /* the triangles of the flat face in hand */
} search;

/* The surface within some distance of a vertex. Its vector area is that of the outline that bounds
 * it, which near an end is roughly the vessel's section. */
typedef struct {
    rl_indices triangles;
    rl_vec3 vector;
    double area;
} neighbourhood;

/* Until its area has doubled. `grown` is false if the surface is used up. */
static rl_status widen(search *s, neighbourhood *around, bool *grown) {
    rl_geodesics *g = &s->geodesics;
    const double before = around->area;
    *grown = false;
    while (!(around->area > 2 * before)) {
        const int v = rl_geodesics_next(g);
        if (v < 0)
            return RL_OK;
        for (int n = g->first[v]; n < g->first[v + 1]; n++) {
            const int next = rl_next_corner(g->corners[n]);
            if (rl_geodesics_passed(g, g->vertex[next]) &&
                rl_geodesics_passed(g, g->vertex[rl_next_corner(next)])) {
                const rl_vec3 vector = rl_triangle_vector(rl_mesh_triangle(s->mesh, next));
                RL_TRY(RL_APPEND(around->triangles, next / 3));
                around->vector = rl_add(around->vector, vector);
                around->area += rl_norm(vector);
            }
        }
    }
    *grown = true;
    return RL_OK;
}

/* The vector area of the flat part of a neighbourhood, if it has one: a flat end gathers its
 * normals in one direction, and a tube spreads them. */
static rl_vec3 flat_part(const search *s, const neighbourhood *around) {
    static const double cosines[] = {0.3, 0.5, 0.7, 0.7, 0.8, 0.8, 0.9, 0.9};
    rl_vec3 sum = around->vector;
    for (size_t round = 0; round < RL_COUNT(cosines); round++) {
        const rl_vec3 direction = rl_unit(sum);
        sum = rl_vec(0, 0, 0);
        for (size_t n = 0; n < around->triangles.count; n++) {
            const rl_vec3 own =
                rl_triangle_vector(&s->mesh->surface->items[around->triangles.items[n]]);
            if (rl_dot(own, direction) > cosines[round] * rl_norm(own))
                sum = rl_add(sum, own);
        }
    }
    return sum;
}

static rl_status try_section(search *s, const neighbourhood *around, rl_vec3 section,
                             bool pointed_at, rl_collar *collar) {
    const rl_vec3 outward = rl_unit(section);
    RL_TRY(rl_collar_find(&s->scan, rl_farthest_corner(s->mesh, &around->triangles, outward),
                          outward, sqrt(rl_norm(section) / M_PI), collar));
    return collar->found ? rl_end_adopt(&s->rating, collar, pointed_at) : RL_OK;
}

/* An end's size is not known beforehand, so each is tried, from the smallest up. */
static rl_status try_sizes(search *s, rl_tip tip, bool pointed_at, neighbourhood *around) {
    const int corner = s->geodesics.corners[s->geodesics.first[tip.vertex]];
    const size_t known = s->caps->count;
    rl_geodesics_start(&s->geodesics, tip.vertex);
    while (around->area < BEYOND_BRANCH * tip.area && !rl_end_is_settled(&s->rating, corner)) {
        bool grown;
        RL_TRY(widen(s, around, &grown));
        if (!grown || around->area > BEYOND_SECTION * rl_norm(around->vector))
            break;
        rl_collar collar;
        RL_TRY(try_section(s, around, around->vector, pointed_at, &collar));
        const rl_vec3 flat = rl_collar_is_certain(&collar) ? rl_vec(0, 0, 0) : flat_part(s, around);
        if (rl_norm(flat) > 0 && rl_dot(rl_unit(flat), rl_unit(around->vector)) < RL_SAME_WAY)
            RL_TRY(try_section(s, around, flat, pointed_at, &collar));
        if ((pointed_at && s->caps->count > known) ||
            (rl_collar_is_certain(&collar) && s->rating.was_left))
            break;
    }
    return RL_OK;
}

static rl_status look_behind_tip(search *s, rl_tip tip, bool pointed_at) {
    neighbourhood around = {0};
    const rl_status status = try_sizes(s, tip, pointed_at, &around);
    free(around.triangles.items);
    return status;
}

static int nearest_vertex(const rl_geodesics *g, rl_vec3 point) {
    int best = 0;
    double nearest = HUGE_VAL;
    for (int v = 0; v < g->count; v++) {
        const rl_vec3 apart = rl_sub(g->points[v], point);
        if (rl_dot(apart, apart) < nearest) {
            nearest = rl_dot(apart, apart);
            best = v;
        }
    }
    return best;
}

/* A face or a hole near a branch makes no tip, so each is tried by itself. */
static rl_status look_behind_caps(search *s, size_t count) {
    RL_SCOPED int *corner_of = NULL;
    RL_TRY(RL_NEW(corner_of, count));
    for (int t = 0; t < (int)s->mesh->surface->count; t++)
        if (s->mesh->surface->items[t].cap != RL_WALL)
            corner_of[s->mesh->surface->items[t].cap] = 3 * t;
    int faces = 0, holes = 0;
    for (size_t c = 0; c < count; c++) {
        const rl_cap cap = s->caps->items[c];
        if (cap.area == 0 || (cap.certain && cap.sharp))
            continue;
        if (cap.kind == RL_HOLE && holes++ < MOST_HOLES) {
            const rl_tip tip = {nearest_vertex(&s->geodesics, cap.centre), cap.area};
            RL_TRY(look_behind_tip(s, tip, false));
        } else if (cap.kind != RL_HOLE && faces++ < MOST_FACES) {
            if (cap.kind == RL_FLAT_CAP && !cap.certain)
                RL_TRY(rl_end_rate_by_duct(&s->rating, &s->caps->items[c]));
            rl_collar collar;
            RL_TRY(
                rl_collar_find(&s->scan, corner_of[c], cap.normal, rl_cap_radius(&cap), &collar));
            if (collar.found)
                RL_TRY(rl_end_adopt(&s->rating, &collar, false));
        }
    }
    return RL_OK;
}

/* The nearest triangle that the point is straight above or below, or -1. */
static int triangle_under(const rl_surface *surface, rl_vec3 point, double *distance) {
    int best = -1;
    *distance = HUGE_VAL;
    for (int n = 0; n < (int)surface->count; n++) {
        const rl_triangle *t = &surface->items[n];
        const rl_vec3 normal = rl_unit(rl_triangle_vector(t));
        const double height = fabs(rl_dot(rl_sub(point, t->corner[0]), normal));
        bool under = height < *distance && !rl_triangle_is_flat(t);
        for (int c = 0; c < 3 && under; c++) {
            const rl_vec3 edge = rl_sub(t->corner[(c + 1) % 3], t->corner[c]);
            under = rl_dot(rl_cross(edge, rl_sub(point, t->corner[c])), normal) >=
                    -1e-6 * rl_dot(edge, edge);
        }
        if (under) {
            best = n;
            *distance = height;
        }
    }
    return best;
}

static bool is_free(const search *s, int triangle) {
    const int cap = s->mesh->surface->items[triangle].cap;
    return cap == RL_WALL || s->caps->items[cap].area == 0;
}

/* Makes a cap of the flat face that the point is on, whatever the wall does around it. */
static rl_status take_face_at(search *s, rl_vec3 point, bool *on_face) {
    const double close = 0.25; /* of the face's radius */
    rl_surface *surface = s->mesh->surface;
    double distance;
    const int triangle = triangle_under(surface, point, &distance);
    *on_face = triangle >= 0 && !is_free(s, triangle) &&
               distance < close * rl_cap_radius(&s->caps->items[surface->items[triangle].cap]);
    if (triangle < 0 || *on_face)
        return RL_OK;
    RL_TRY(rl_flat_face_at(s->mesh, triangle, &s->face));
    for (size_t n = 0; n < s->face.count; n++)
        if (!is_free(s, s->face.items[n]))
            return RL_OK;
    rl_cap face;
    const rl_status status = rl_cap_describe(s->mesh, &s->face, &face);
    *on_face = status == RL_OK && distance < close * rl_cap_radius(&face);
    if (!*on_face) {
        free(face.rim.items);
        return status;
    }
    for (size_t n = 0; n < s->face.count; n++)
        surface->items[s->face.items[n]].cap = (int)s->caps->count;
    return rl_caps_add(s->caps, face);
}

static rl_status look_at_hint(search *s, rl_vec3 point) {
    double nearest = HUGE_VAL; /* in extents of an end */
    for (const rl_cap *cap = s->caps->items; cap < s->caps->items + s->caps->count; cap++)
        if (cap->certain || cap->suspect)
            nearest = rl_min(rl_norm(rl_sub(point, cap->centre)) / cap->extent, nearest);
    bool on_face = nearest < 1;
    if (!on_face)
        RL_TRY(take_face_at(s, point, &on_face));
    if (on_face || nearest < RL_NEAR)
        return RL_OK;
    return look_behind_tip(s, (rl_tip){nearest_vertex(&s->geodesics, point), HUGE_VAL}, true);
}

static rl_status search_all(search *s, rl_hints hints) {
    RL_TRY(rl_geodesics_create(s->mesh, &s->geodesics));
    RL_TRY(rl_scan_create(s->mesh, &s->scan));
    RL_TRY(look_behind_caps(s, s->caps->count));
    RL_TRY(rl_tips_find(&s->geodesics, &s->tips));
    for (size_t n = 0; n < s->tips.count; n++)
        RL_TRY(look_behind_tip(s, s->tips.items[n], false));
    for (size_t n = 0; n < hints.count; n++)
        RL_TRY(look_at_hint(s, hints.items[n]));
    return RL_OK;
}

rl_status rl_ends_search(const rl_mesh *mesh, rl_hints hints, rl_caps *caps) {
    search s = {.mesh = mesh, .caps = caps};
    s.rating = (rl_end_rating){.mesh = mesh, .caps = caps, .scan = &s.scan};
    const rl_status status = search_all(&s, hints);
    rl_geodesics_free(&s.geodesics);
    rl_scan_free(&s.scan);
    rl_end_rating_free(&s.rating);
    free(s.tips.items);
    free(s.face.items);
    return status;
}
