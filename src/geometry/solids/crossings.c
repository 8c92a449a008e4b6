#include "geometry/solids/crossings.h"

/* The cosine of 150 degrees, by which the surface turns at the edge of a fold. */
static const double FOLD = -0.87;

/* In grains, more than rl_shells_unite lets two shells grow towards each other. */
static const double TOUCHING = 4;

/* An overlap is deeper than this share of the shell's radius. */
static const double DEEP = 0.02;

typedef struct {
    rl_shells *shells;
    bool *faulty; /* of each triangle */
} survey;

/* The heights of b's corners over a's plane, times the length of `normal`. */
static inline rl_vec3 heights(const rl_triangle *a, rl_vec3 normal, const rl_triangle *b) {
    return rl_vec(rl_dot(normal, rl_sub(b->corner[0], a->corner[0])),
                  rl_dot(normal, rl_sub(b->corner[1], a->corner[0])),
                  rl_dot(normal, rl_sub(b->corner[2], a->corner[0])));
}

static bool lies_to_one_side(const rl_triangle *a, const rl_triangle *b, double margin) {
    const rl_vec3 height = heights(a, rl_unit(rl_triangle_vector(a)), b);
    return rl_smallest(height) > margin || rl_largest(height) < -margin;
}

bool rl_triangle_is_pierced(const rl_triangle *a, const rl_triangle *b, double clearance) {
    const double rounding = 1e-9, at_corner = 1 - 1e-3;
    const rl_vec3 normal = rl_triangle_vector(a), height = heights(a, normal, b);
    if (rl_smallest(height) >= 0 || rl_largest(height) <= 0)
        return false;
    const double area = rl_norm(normal);
    for (int c = 0; c < 3; c++) {
        const double from = height.at[c], to = height.at[(c + 1) % 3];
        if (rl_min(from, to) >= -clearance * area || rl_max(from, to) <= clearance * area)
            continue;
        const rl_vec3 point = rl_add_scaled(b->corner[c], from / (from - to),
                                            rl_sub(b->corner[(c + 1) % 3], b->corner[c]));
        rl_vec3 share;
        for (int k = 0; k < 3; k++)
            share.at[k] = rl_dot(normal, rl_cross(rl_sub(a->corner[k], point),
                                                  rl_sub(a->corner[(k + 1) % 3], point))) /
                          (2 * area * area);
        if (rl_smallest(share) > -rounding && rl_largest(share) < at_corner &&
            !rl_triangle_is_flat(a))
            return true;
    }
    return false;
}

static rl_status visit_pair(void *context, const rl_triangle *a, const rl_triangle *b) {
    const survey *s = context;
    rl_shells *shells = s->shells;
    const double margin = TOUCHING * shells->grain;
    if (shells->each.count > 1 && shells->of_triangle[a->patch] != shells->of_triangle[b->patch]) {
        rl_shell *first = &shells->each.items[shells->of_triangle[a->patch]],
                 *second = &shells->each.items[shells->of_triangle[b->patch]];
        const bool is_known = first->touches && second->touches && shells->any_touch;
        if (!first->scrap && !second->scrap && !is_known && !lies_to_one_side(a, b, margin) &&
            !lies_to_one_side(b, a, margin)) {
            first->touches = second->touches = true;
            shells->any_touch |= !first->crumb && !second->crumb;
        }
    } else if (rl_triangle_is_pierced(a, b, shells->grain) ||
               rl_triangle_is_pierced(b, a, shells->grain)) {
        if ((size_t)rl_imax(a->patch, b->patch) < shells->from_file)
            s->faulty[a->patch] = s->faulty[b->patch] = true;
    }
    return RL_OK;
}

enum { RIDGE = 1, VALLEY = 2 };

/* How the surface doubles back at an edge; both ways if it lies on itself; 0 if it does not. */
static int fold_at(const rl_shells *shells, int edge) {
    const rl_mesh *mesh = shells->mesh;
    const int other = rl_mesh_across(mesh, edge);
    if (other < edge || (size_t)other / 3 >= shells->from_file)
        return 0;
    const int own_sense = shells->sense[edge / 3], next_sense = shells->sense[other / 3];
    const rl_vec3 own = rl_scale(own_sense, rl_triangle_vector(rl_mesh_triangle(mesh, edge))),
                  next = rl_scale(next_sense, rl_triangle_vector(rl_mesh_triangle(mesh, other)));
    if (rl_dot(own, next) >= 0 || rl_dot(rl_unit(own), rl_unit(next)) > FOLD)
        return 0;
    const rl_vec3 start = rl_mesh_point(mesh, edge);
    const double length = rl_norm(rl_sub(rl_mesh_point(mesh, rl_next_corner(edge)), start));
    if (rl_min(rl_norm(own), rl_norm(next)) < shells->grain * length)
        return 0; /* a sliver's normal is noise */
    const double rise =
        rl_dot(rl_unit(own), rl_sub(rl_mesh_point(mesh, rl_previous_corner(other)), start));
    return (rise < shells->grain ? RIDGE : 0) | (rise > -shells->grain ? VALLEY : 0);
}

/* A knife's edge or a crotch doubles back one way. A fold does so both ways, which meet at its
 * ends. */
static rl_status find_folds(const survey *s) {
    const rl_mesh *mesh = s->shells->mesh;
    RL_SCOPED unsigned char *of_edge = NULL;
    RL_SCOPED unsigned char *of_vertex = NULL;
    RL_TRY(RL_NEW(of_edge, rl_mesh_corners(mesh)));
    RL_TRY(RL_NEW(of_vertex, rl_mesh_corners(mesh)));
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++) {
        of_edge[edge] = (unsigned char)fold_at(s->shells, edge);
        of_vertex[mesh->vertex[edge]] |= of_edge[edge];
        of_vertex[mesh->vertex[rl_next_corner(edge)]] |= of_edge[edge];
    }
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        if (of_edge[edge] && (of_vertex[mesh->vertex[edge]] == (RIDGE | VALLEY) ||
                              of_vertex[mesh->vertex[rl_next_corner(edge)]] == (RIDGE | VALLEY)))
            s->faulty[edge / 3] = s->faulty[mesh->twin[edge] / 3] = true;
    return RL_OK;
}

rl_status rl_crossings_find(rl_shells *shells, rl_diagnosis *diagnosis) {
    const rl_surface *surface = shells->mesh->surface;
    RL_SCOPED bool *faulty = NULL;
    RL_TRY(RL_NEW(faulty, surface->count));
    survey s = {.shells = shells, .faulty = faulty};
    RL_TRY(rl_bvh_pairs(shells->tree, shells->each.count > 1 ? TOUCHING * shells->grain : 0,
                        visit_pair, &s));
    RL_TRY(find_folds(&s));
    for (size_t t = 0; t < surface->count; t++)
        if (faulty[t])
            rl_count_defect(diagnosis, RL_FOLDED, rl_triangle_centre(&surface->items[t]));
    return RL_OK;
}

rl_status rl_shell_overlaps_itself(const rl_shells *shells, int shell, bool *overlaps) {
    enum { MOST_SAMPLES = 4000, SAMPLES_A_TRIANGLE = 4, ENOUGH = 2 };
    const rl_shell *own = &shells->each.items[shell];
    const int count = (int)rl_min(MOST_SAMPLES, SAMPLES_A_TRIANGLE * (double)own->count);
    const double depth = DEEP * rl_shell_radius(own);
    RL_SCOPED rl_shell_point *samples = NULL;
    RL_TRY(rl_shell_sample(shells, own, count, &samples));
    rl_windings at = {0};
    rl_status status = RL_OK;
    int buried = 0;
    for (int n = 0; n < count && status == RL_OK && buried < ENOUGH; n++) {
        status =
            rl_windings_at(shells, shells->tree,
                           rl_add_scaled(samples[n].point, -depth, samples[n].normal), -1, &at);
        buried += status == RL_OK && at.winding[shell] > 1;
    }
    rl_windings_free(&at);
    *overlaps = buried >= ENOUGH;
    return status;
}
