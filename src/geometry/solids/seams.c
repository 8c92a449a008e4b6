/* The lines in which triangles cross, and the points at their ends. */
#include "geometry/solids/cutting.h"

#include "base/random.h"

static size_t slot_of(const rl_cutting *cut, const int key[3]) {
    size_t at = rl_hash_bytes(0, key, 3 * sizeof *key) % cut->table_size;
    while (cut->table[at] &&
           memcmp(cut->points.items[cut->table[at] - 1].key, key, 3 * sizeof *key) != 0)
        at = (at + 1) % cut->table_size;
    return at;
}

static rl_status find_or_add(rl_cutting *cut, rl_cut_point point, int *index) {
    if (2 * (cut->points.count - cut->vertices) >= cut->table_size) {
        free(cut->table);
        cut->table_size = 4 * cut->table_size + 1024;
        RL_TRY(RL_NEW(cut->table, cut->table_size));
        for (size_t p = cut->vertices; p < cut->points.count; p++)
            cut->table[slot_of(cut, cut->points.items[p].key)] = (int)p + 1;
    }
    const size_t at = slot_of(cut, point.key);
    if (!cut->table[at]) {
        RL_TRY(RL_APPEND(cut->points, point));
        cut->table[at] = (int)cut->points.count;
    }
    *index = cut->table[at] - 1;
    return RL_OK;
}

/* Six times the volume of a tetrahedron. Edges that coincided are only a grain apart, which leaves
 * a volume of a grain squared: hence the extra digits. */
static double volume(rl_vec3 a, rl_vec3 b, rl_vec3 c, rl_vec3 d) {
    long double u[3], v[3], w[3];
    for (int k = 0; k < 3; k++) {
        u[k] = (long double)b.at[k] - a.at[k];
        v[k] = (long double)c.at[k] - a.at[k];
        w[k] = (long double)d.at[k] - a.at[k];
    }
    return (double)((u[1] * v[2] - u[2] * v[1]) * w[0] + (u[2] * v[0] - u[0] * v[2]) * w[1] +
                    (u[0] * v[1] - u[1] * v[0]) * w[2]);
}

/* Vertices go into every test in the order of their numbers, so that all the triangles which share
 * an edge get the same answer. */
static bool passes_within(const rl_cutting *cut, int from, int to, int triangle) {
    const rl_cut_point *p = cut->points.items;
    int sides = 0;
    for (int c = 0; c < 3; c++) {
        const int a = cut->vertex[3 * triangle + c], b = cut->vertex[3 * triangle + (c + 1) % 3];
        const double side =
            volume(p[from].moved, p[to].moved, p[rl_imin(a, b)].moved, p[rl_imax(a, b)].moved);
        sides += (side > 0) == (a < b);
    }
    return sides == 0 || sides == 3;
}

static rl_vec3 unmoved_normal(const rl_cutting *cut, int triangle) {
    const rl_vec3 origin = rl_cutting_corner(cut, triangle, 0)->place;
    return rl_unit(rl_cross(rl_sub(rl_cutting_corner(cut, triangle, 1)->place, origin),
                            rl_sub(rl_cutting_corner(cut, triangle, 2)->place, origin)));
}

/* On the surface itself, the point is where the edge meets the triangle's plane. If that is far
 * off, the edge lies in the plane, and any point of it will do. */
static rl_status add_piercing(rl_cutting *cut, int from, int to, int triangle, double along,
                              int *index) {
    const rl_cut_point a = cut->points.items[from], b = cut->points.items[to];
    const rl_vec3 edge = rl_sub(b.place, a.place), normal = unmoved_normal(cut, triangle);
    const double exact =
        rl_dot(normal, rl_sub(rl_cutting_corner(cut, triangle, 0)->place, a.place)) /
        rl_dot(normal, edge);
    const bool is_near = fabs(exact - along) * rl_norm(edge) < cut->reach;
    return find_or_add(
        cut,
        (rl_cut_point){.moved = rl_add_scaled(a.moved, along, rl_sub(b.moved, a.moved)),
                       .place =
                           rl_add_scaled(a.place, is_near ? rl_clamp(exact, 0, 1) : along, edge),
                       .key = {from, to, triangle},
                       .along = along},
        index);
}

rl_status rl_cutting_meeting(rl_cutting *cut, const int triangles[3], rl_vec3 moved, int *point) {
    enum { PROJECTIONS = 90 };
    const int least = rl_imin(triangles[0], rl_imin(triangles[1], triangles[2])),
              greatest = rl_imax(triangles[0], rl_imax(triangles[1], triangles[2])),
              middle = triangles[0] + triangles[1] + triangles[2] - least - greatest;
    rl_vec3 place = moved;
    for (int n = 0; n < PROJECTIONS; n++) {
        const rl_vec3 normal = unmoved_normal(cut, triangles[n % 3]),
                      origin = rl_cutting_corner(cut, triangles[n % 3], 0)->place;
        place = rl_add_scaled(place, rl_dot(normal, rl_sub(origin, place)), normal);
    }
    return find_or_add(cut,
                       (rl_cut_point){.moved = moved,
                                      .place = place,
                                      .key = {-1 - least, -1 - middle, -1 - greatest}},
                       point);
}

/* Adds to `ends` the points where the edges of `own` pierce `other`, but for those edges that start
 * on it. */
static rl_status pierce(rl_cutting *cut, int own, int other, int shared, int *ends, int *count) {
    const int *vertex = cut->vertex + 3 * (size_t)own;
    double height[3] = {0};
    for (int c = 0; c < 3; c++)
        if (vertex[c] != shared)
            height[c] = volume(
                rl_cutting_corner(cut, other, 0)->moved, rl_cutting_corner(cut, other, 1)->moved,
                rl_cutting_corner(cut, other, 2)->moved, cut->points.items[vertex[c]].moved);
    for (int c = 0; c < 3; c++) {
        const int next = (c + 1) % 3;
        const int from = vertex[c] < vertex[next] ? c : next, to = c + next - from;
        if (vertex[from] != shared && vertex[to] != shared &&
            (height[from] > 0) != (height[to] > 0) &&
            passes_within(cut, vertex[from], vertex[to], other))
            RL_TRY(add_piercing(cut, vertex[from], vertex[to], other,
                                height[from] / (height[from] - height[to]), &ends[(*count)++]));
    }
    return RL_OK;
}

/* A quick test that settles most pairs. The shared vertex does not count. */
static bool is_clear_of_plane(const rl_cutting *cut, const rl_triangle *own,
                              const rl_triangle *other, int shared) {
    const rl_vec3 u = rl_sub(other->corner[1], other->corner[0]),
                  v = rl_sub(other->corner[2], other->corner[0]), normal = rl_cross(u, v);
    const double rounding = 1e-14, scale = rl_dot(u, u) * rl_dot(v, v);
    int sides = 0;
    for (int c = 0; c < 3; c++) {
        if (cut->vertex[3 * own->patch + c] == shared)
            continue;
        const rl_vec3 offset = rl_sub(own->corner[c], other->corner[0]);
        const double height = rl_dot(normal, offset);
        if (height * height <= rounding * rounding * scale * rl_dot(offset, offset))
            return false;
        sides |= height > 0 ? 1 : 2;
    }
    return sides != 3;
}

static rl_status visit_pair(void *context, const rl_triangle *first, const rl_triangle *second) {
    rl_cutting *cut = context;
    const int a = first->patch, b = second->patch;
    int ends[5], count = 0, shared = -1;
    for (int n = 0; n < 9; n++) {
        const int own = cut->vertex[3 * a + n / 3], other = cut->vertex[3 * b + n % 3];
        if (own < 0 || other < 0 || (own == other && shared >= 0))
            return RL_OK; /* two that share an edge cannot cross */
        if (own == other)
            shared = own;
    }
    if (is_clear_of_plane(cut, first, second, shared) ||
        is_clear_of_plane(cut, second, first, shared))
        return RL_OK;
    RL_TRY(pierce(cut, a, b, shared, ends, &count));
    RL_TRY(pierce(cut, b, a, shared, ends, &count));
    if (count == 0)
        return RL_OK;
    if (shared >= 0)
        ends[count++] = shared;
    if (count != 2) {
        rl_cutting_fail(cut, cut->points.items[ends[0]].place);
        return RL_OK;
    }
    RL_TRY(RL_APPEND(cut->seams, (rl_seam){.triangle = a, .other = b, .ends = {ends[0], ends[1]}}));
    return RL_APPEND(cut->seams, (rl_seam){.triangle = b, .other = a, .ends = {ends[0], ends[1]}});
}

static int by_triangle(const void *left, const void *right) {
    const rl_seam *a = left, *b = right;
    return a->triangle != b->triangle ? a->triangle - b->triangle : a->other - b->other;
}

rl_status rl_cutting_find_seams(rl_cutting *cut) {
    cut->vertices = cut->points.count;
    RL_TRY(rl_bvh_pairs(cut->tree, 0, visit_pair, cut));
    if (cut->seams.count > 0)
        qsort(cut->seams.items, cut->seams.count, sizeof(rl_seam), by_triangle);
    return RL_OK;
}
