#include "geometry/caps.h"

#include <float.h>

/* A hole may be closed if its area is under this share of the surface's. */
static const double SMALL_HOLE = 0.01;

/* 4 pi area / perimeter^2, below which a loop is a crack and no end. */
static const double ROUNDNESS = 0.1;

enum { LONGEST_ZIP = 4000 };

/* The free edges, each listed at both its vertices. Half 2 e + s is edge e seen from its end s. */
typedef struct {
    rl_mesh *mesh;
    RL_LIST(int) edges;
    int *first_half; /* at each vertex, plus one */
    int *next_half;  /* at the same vertex, plus one */
    bool *used;
    RL_LIST(rl_vec3) loop;
    rl_vec3 wall_direction; /* the sum along the loop of the way that the wall leaves it */
    int ends;
} rims;

static int corner_of(const rims *r, int half) {
    return half % 2 ? rl_next_corner(r->edges.items[half / 2]) : r->edges.items[half / 2];
}

static rl_status list_free_edges(rims *r) {
    const rl_mesh *mesh = r->mesh;
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        if (mesh->twin[edge] >= edge && rl_mesh_sharers(mesh, edge) % 2 == 1) /* once a ring */
            RL_TRY(RL_APPEND(r->edges, edge));
    RL_TRY(RL_NEW(r->first_half, rl_mesh_corners(mesh)));
    RL_TRY(RL_NEW(r->next_half, 2 * r->edges.count));
    RL_TRY(RL_NEW(r->used, r->edges.count));
    for (int half = 0; half < 2 * (int)r->edges.count; half++) {
        int *first = &r->first_half[mesh->vertex[corner_of(r, half)]];
        r->next_half[half] = *first;
        *first = half + 1;
    }
    return RL_OK;
}

/* An even number of free edges meet at each vertex, so a walk can only end where it began. */
static rl_status walk_loop(rims *r, int half) {
    const int start = r->mesh->vertex[corner_of(r, half)];
    r->loop.count = 0;
    r->wall_direction = rl_vec(0, 0, 0);
    for (;;) {
        const rl_vec3 from = rl_mesh_point(r->mesh, corner_of(r, half)),
                      to = rl_mesh_point(r->mesh, corner_of(r, half ^ 1));
        RL_TRY(RL_APPEND(r->loop, from));
        r->used[half / 2] = true;
        r->wall_direction = rl_add_scaled(r->wall_direction, rl_norm(rl_sub(to, from)),
                                          rl_away_from_edge(r->mesh, r->edges.items[half / 2]));
        const int vertex = r->mesh->vertex[corner_of(r, half ^ 1)];
        for (half = r->first_half[vertex] - 1; half >= 0 && r->used[half / 2];)
            half = r->next_half[half] - 1;
        if (vertex == start || half < 0)
            return RL_OK;
    }
}

static rl_status fan(rims *r, rl_vec3 centre, int cap) {
    for (size_t i = 0; i < r->loop.count; i++)
        RL_TRY(RL_APPEND(*r->mesh->surface,
                         (rl_triangle){.corner = {centre, r->loop.items[i],
                                                  r->loop.items[(i + 1) % r->loop.count]},
                                       .cap = cap}));
    return RL_OK;
}

/* Cuts off the sharpest corner, again and again, which follows a crack however it winds. */
static rl_status zip(rims *r) {
    rl_vec3 *p = r->loop.items;
    for (size_t n = r->loop.count; n >= 3; n--) {
        size_t best = 0;
        double sharpest = -HUGE_VAL;
        for (size_t i = 0; i < n; i++) {
            const double cosine = rl_dot(rl_unit(rl_sub(p[(i + n - 1) % n], p[i])),
                                         rl_unit(rl_sub(p[(i + 1) % n], p[i])));
            best = cosine > sharpest ? i : best;
            sharpest = rl_max(cosine, sharpest);
        }
        RL_TRY(RL_APPEND(*r->mesh->surface, (rl_triangle){.corner = {p[(best + n - 1) % n], p[best],
                                                                     p[(best + 1) % n]},
                                                          .cap = RL_WALL}));
        for (size_t i = best; i + 1 < n; i++)
            p[i] = p[i + 1];
    }
    return RL_OK;
}

static rl_status close_loop(rims *r, double surface_area, rl_diagnosis *diagnosis) {
    const rl_vec3 *p = r->loop.items;
    const size_t count = r->loop.count;
    rl_vec3 centre = {{0}}, vector = {{0}};
    double perimeter = 0;
    for (size_t i = 0; i < count; i++) {
        const rl_vec3 next = p[(i + 1) % count];
        perimeter += rl_norm(rl_sub(next, p[i]));
        centre = rl_add_scaled(centre, rl_norm(rl_sub(next, p[i])) / 2, rl_add(next, p[i]));
        vector = rl_add(vector, rl_triangle_vector(&(rl_triangle){.corner = {p[0], p[i], next}}));
    }
    centre = rl_scale(1 / perimeter, centre);
    const double area = rl_norm(vector);
    if (count > 3 && 4 * M_PI * area > ROUNDNESS * perimeter * perimeter &&
        fabs(rl_dot(r->wall_direction, rl_unit(vector))) > RL_END_STEEPNESS * perimeter)
        return fan(r, centre, r->ends++);
    const size_t first = r->mesh->surface->count;
    RL_TRY(count <= LONGEST_ZIP ? zip(r) : fan(r, centre, RL_WALL));
    double patch = 0;
    for (size_t t = first; t < r->mesh->surface->count; t++)
        patch += rl_triangle_area(&r->mesh->surface->items[t]);
    const bool large = patch > SMALL_HOLE * surface_area;
    rl_count_defect(diagnosis, large ? RL_LARGE_HOLE : RL_SMALL_HOLE, centre);
    return RL_APPEND(diagnosis->caps, (rl_cap){.kind = RL_HOLE,
                                               .centre = centre,
                                               .normal = rl_unit(vector),
                                               .area = rl_max(area, DBL_MIN),
                                               .extent = perimeter / (2 * M_PI),
                                               .required = large});
}

static rl_status close_all(rims *r, rl_diagnosis *diagnosis) {
    double area = 0;
    for (size_t t = 0; t < r->mesh->surface->count; t++)
        area += rl_triangle_area(&r->mesh->surface->items[t]);
    RL_TRY(list_free_edges(r));
    for (int e = 0; e < (int)r->edges.count; e++) {
        if (r->used[e])
            continue;
        RL_TRY(walk_loop(r, 2 * e));
        RL_TRY(close_loop(r, area, diagnosis));
    }
    return r->edges.count > 0 ? rl_mesh_link(r->mesh) : RL_OK;
}

rl_status rl_rims_close(rl_mesh *mesh, rl_diagnosis *diagnosis) {
    rims r = {.mesh = mesh};
    const rl_status status = close_all(&r, diagnosis);
    free(r.edges.items);
    free(r.first_half);
    free(r.next_half);
    free(r.used);
    free(r.loop.items);
    return status;
}
