#include "geometry/surface.h"

#include "base/format.h"

#include <stdint.h>

/* STL stores single precision, often rounded further, so the ends are flat only so far. */
static const double END_TOLERANCE = 1e-4;

rl_box rl_surface_box(const rl_surface *surface) {
    rl_box box = rl_box_empty();
    for (size_t t = 0; t < surface->count; t++)
        for (int c = 0; c < 3; c++)
            rl_box_include(&box, surface->items[t].corner[c]);
    return box;
}

double rl_triangle_area(const rl_triangle *triangle) {
    const rl_vec3 *p = triangle->corner;
    return rl_norm(rl_cross(rl_sub(p[1], p[0]), rl_sub(p[2], p[0]))) / 2;
}

bool rl_triangle_on_end(const rl_triangle *triangle, const rl_box *box) {
    const rl_vec3 x = rl_vec(triangle->corner[0].x, triangle->corner[1].x, triangle->corner[2].x);
    const double tolerance = END_TOLERANCE * (box->high.x - box->low.x);
    return rl_largest(x) <= box->low.x + tolerance || rl_smallest(x) >= box->high.x - tolerance;
}

static rl_vec3 corner_at(const rl_surface *surface, size_t corner) {
    return surface->items[corner / 3].corner[corner % 3];
}

static int compare_points(const void *left, const void *right, void *surface) {
    const rl_vec3 a = corner_at(surface, *(const uint32_t *)left);
    const rl_vec3 b = corner_at(surface, *(const uint32_t *)right);
    for (int k = 0; k < 3; k++)
        if (a.at[k] != b.at[k])
            return a.at[k] < b.at[k] ? -1 : 1;
    return 0;
}

/* Names each corner by one of the corners at the same point. */
static rl_status weld(rl_surface *surface, uint32_t *vertex) {
    const size_t corners = 3 * surface->count;
    RL_SCOPED uint32_t *order = NULL;
    RL_TRY(RL_NEW(order, corners));
    for (size_t i = 0; i < corners; i++)
        order[i] = (uint32_t)i;
    qsort_r(order, corners, sizeof *order, compare_points, surface);
    for (size_t i = 0; i < corners; i++) {
        const bool repeated = i > 0 && compare_points(&order[i - 1], &order[i], surface) == 0;
        vertex[order[i]] = repeated ? vertex[order[i - 1]] : order[i];
    }
    return RL_OK;
}

typedef struct {
    uint32_t from, to, loop;
} edge;

static int compare_edges(const void *left, const void *right) {
    const edge *a = left, *b = right;
    if (a->loop != b->loop)
        return a->loop < b->loop ? -1 : 1;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* Keeps the edges that an odd number of triangles share, and returns how many there are. */
static size_t find_rims(const uint32_t *vertex, size_t corners, edge *edges) {
    for (size_t i = 0; i < corners; i++) {
        const uint32_t a = vertex[i], b = vertex[i - i % 3 + (i + 1) % 3];
        edges[i] = (edge){a < b ? a : b, a < b ? b : a, 0};
    }
    qsort(edges, corners, sizeof *edges, compare_edges);
    size_t kept = 0;
    for (size_t i = 0; i < corners; i++) {
        if (kept > 0 && compare_edges(&edges[kept - 1], &edges[i]) == 0)
            kept--;
        else if (edges[i].from != edges[i].to)
            edges[kept++] = edges[i];
    }
    return kept;
}

static uint32_t root_of(uint32_t *parent, uint32_t vertex) {
    while (parent[vertex] != vertex) {
        parent[vertex] = parent[parent[vertex]];
        vertex = parent[vertex];
    }
    return vertex;
}

static void group_into_loops(edge *edges, size_t count, uint32_t *parent) {
    for (size_t i = 0; i < count; i++) {
        parent[edges[i].from] = edges[i].from;
        parent[edges[i].to] = edges[i].to;
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t root = root_of(parent, edges[i].from);
        parent[root] = root_of(parent, edges[i].to);
    }
    for (size_t i = 0; i < count; i++)
        edges[i].loop = root_of(parent, edges[i].from);
    qsort(edges, count, sizeof *edges, compare_edges);
}

/* A fan from the centre closes any loop as far as the parity of ray crossings can tell. */
static rl_status cap_loop(rl_surface *surface, const rl_box *box, const edge *loop, size_t count,
                          double largest_hole, int *patched) {
    rl_vec3 centre = {{0}};
    for (size_t i = 0; i < count; i++)
        centre =
            rl_add_scaled(centre, 0.5 / (double)count,
                          rl_add(corner_at(surface, loop[i].from), corner_at(surface, loop[i].to)));
    double area = 0;
    bool is_end = true;
    for (size_t i = 0; i < count; i++) {
        const rl_triangle fan = {
            {centre, corner_at(surface, loop[i].from), corner_at(surface, loop[i].to)}};
        area += rl_triangle_area(&fan);
        is_end = is_end && rl_triangle_on_end(&fan, box);
        RL_TRY(RL_APPEND(*surface, fan));
    }
    if (!is_end && area > largest_hole)
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface has a hole about %s across at (%s, %s, %s): close it, or "
                        "cut the vessel so that its open ends are flat and face along x",
                        rl_format_si(2 * sqrt(area / M_PI), "m").text,
                        rl_format_si(centre.x, "m").text, rl_format_si(centre.y, "m").text,
                        rl_format_si(centre.z, "m").text);
    *patched += !is_end;
    return RL_OK;
}

rl_status rl_surface_close(rl_surface *surface, double largest_hole, rl_notes *notes) {
    const size_t corners = 3 * surface->count;
    const rl_box box = rl_surface_box(surface);
    RL_SCOPED uint32_t *vertex = NULL;
    RL_SCOPED edge *edges = NULL;
    RL_TRY(RL_NEW(vertex, corners));
    RL_TRY(RL_NEW(edges, corners));
    RL_TRY(weld(surface, vertex));
    const size_t count = find_rims(vertex, corners, edges);
    group_into_loops(edges, count, vertex);
    int patched = 0;
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && edges[last].loop == edges[first].loop)
            last++;
        RL_TRY(cap_loop(surface, &box, edges + first, last - first, largest_hole, &patched));
    }
    if (patched)
        rl_note(notes,
                "closed %d hole(s) or crack(s) in the surface, each smaller than a lattice node",
                patched);
    return RL_OK;
}
