#include "geometry/solids/slivers.h"

#include "geometry/solids/sets.h"

/* Flips can make new short edges, and merges new slivers. */
enum { ROUNDS = 3, MOST_PASSES = 200 };

typedef struct {
    rl_mesh *mesh;
    const rl_cutting *cut;
    double thin;
    bool *touched; /* of each point: whether it is new, or has taken in a new one */
} sliver_removal;

static rl_vec3 place_of(const sliver_removal *t, int corner) {
    return t->cut->points.items[t->mesh->vertex[corner]].place;
}

static double length_of(const sliver_removal *t, int edge) {
    return rl_norm(rl_sub(place_of(t, rl_next_corner(edge)), place_of(t, edge)));
}

static bool is_touched(const sliver_removal *t, int triangle) {
    const int *v = t->mesh->vertex + 3 * (size_t)triangle;
    return t->touched[v[0]] || t->touched[v[1]] || t->touched[v[2]];
}

/* A triangle that loses a vertex goes. */
static void drop_collapsed(const sliver_removal *t) {
    rl_surface *surface = t->mesh->surface;
    const size_t count = surface->count;
    surface->count = 0;
    for (size_t n = 0; n < count; n++) {
        const int *v = t->mesh->vertex + 3 * n;
        if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0])
            continue;
        for (size_t c = 0; c < 3; c++)
            t->mesh->vertex[3 * surface->count + c] = v[c];
        surface->items[surface->count++] = surface->items[n];
    }
}

/* The surface's own vertices come first among the points, so it is they that stay. */
static rl_status merge_short_edges(const sliver_removal *t, bool *merged) {
    int *vertex = t->mesh->vertex;
    RL_SCOPED int *sets = NULL;
    RL_TRY(rl_sets_create(t->cut->points.count, &sets));
    *merged = false;
    for (int edge = 0; edge < rl_mesh_corners(t->mesh); edge++)
        if (is_touched(t, edge / 3) && length_of(t, edge) < t->thin) {
            rl_sets_join(sets, vertex[edge], vertex[rl_next_corner(edge)]);
            t->touched[rl_set_of(sets, vertex[edge])] = *merged = true;
        }
    for (int corner = 0; corner < rl_mesh_corners(t->mesh); corner++)
        vertex[corner] = rl_set_of(sets, vertex[corner]);
    drop_collapsed(t);
    return RL_OK;
}

static int apex_of(const sliver_removal *t, int edge) {
    return t->mesh->vertex[rl_previous_corner(edge)];
}

/* Two triangles that have come to lie back to back enclose nothing. */
static rl_status drop_fins(const sliver_removal *t) {
    rl_mesh *mesh = t->mesh;
    RL_SCOPED bool *is_fin = NULL;
    RL_TRY(RL_NEW(is_fin, mesh->surface->count));
    RL_TRY(rl_mesh_link_numbered(mesh));
    bool found = false;
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge += 3)
        for (int other = mesh->twin[edge]; other != edge && !is_fin[edge / 3];
             other = mesh->twin[other])
            if (!is_fin[other / 3] && mesh->vertex[other] != mesh->vertex[edge] &&
                apex_of(t, other) == apex_of(t, edge))
                is_fin[edge / 3] = is_fin[other / 3] = found = true;
    if (!found)
        return RL_OK;
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge += 3)
        if (is_fin[edge / 3])
            mesh->vertex[edge] = mesh->vertex[edge + 1];
    drop_collapsed(t);
    return rl_mesh_link_numbered(mesh);
}

/* The longest edge of a sliver, or -1 if the triangle is none. */
static int base_of_sliver(const sliver_removal *t, int triangle) {
    int longest = 3 * triangle;
    for (int edge = 3 * triangle + 1; edge < 3 * triangle + 3; edge++)
        if (length_of(t, edge) > length_of(t, longest))
            longest = edge;
    const rl_triangle shape = {.corner = {place_of(t, 3 * triangle), place_of(t, 3 * triangle + 1),
                                          place_of(t, 3 * triangle + 2)}};
    return 2 * rl_triangle_area(&shape) < t->thin / 2 * length_of(t, longest) ? longest : -1;
}

/* The flip splits the neighbour at the sliver's middle corner, so both halves are the neighbour's.
 */
static bool flip_sliver(const sliver_removal *t, int triangle) {
    rl_mesh *mesh = t->mesh;
    const int base = base_of_sliver(t, triangle),
              other = base < 0 ? -1 : rl_mesh_across(mesh, base);
    if (other < 0 || apex_of(t, base) == apex_of(t, other))
        return false;
    const int other_base = base_of_sliver(t, other / 3);
    if (other_base >= 0 && other_base != other)
        return false;
    mesh->surface->items[triangle] = mesh->surface->items[other / 3];
    rl_mesh_flip(mesh, base);
    return true;
}

static rl_status flip_slivers(const sliver_removal *t) {
    RL_SCOPED int *listed = NULL;
    RL_TRY(RL_NEW(listed, t->mesh->surface->count));
    int count = 0;
    for (int triangle = 0; triangle < (int)t->mesh->surface->count; triangle++)
        if (is_touched(t, triangle))
            listed[count++] = triangle;
    for (int pass = 0, flips = 1; pass < MOST_PASSES && flips > 0; pass++) {
        flips = 0;
        for (int n = 0; n < count; n++)
            flips += flip_sliver(t, listed[n]);
    }
    return RL_OK;
}

rl_status rl_slivers_remove(rl_mesh *mesh, const rl_cutting *cut, double thin) {
    RL_SCOPED bool *touched = NULL;
    RL_TRY(RL_NEW(touched, cut->points.count));
    for (size_t p = cut->vertices; p < cut->points.count; p++)
        touched[p] = true;
    const sliver_removal t = {.mesh = mesh, .cut = cut, .thin = thin, .touched = touched};
    bool merged = true;
    for (int round = 0; round <= ROUNDS && (merged || round == 1); round++) {
        RL_TRY(merge_short_edges(&t, &merged));
        RL_TRY(drop_fins(&t));
        RL_TRY(flip_slivers(&t));
    }
    for (int corner = 0; corner < rl_mesh_corners(mesh); corner++)
        rl_mesh_triangle(mesh, corner)->corner[corner % 3] = place_of(&t, corner);
    return RL_OK;
}
