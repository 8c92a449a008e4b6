#include "geometry/duplicates.h"

#include "geometry/solids/sets.h"

/* A shared face has this share of the area, or this many triangles. Less is what contouring leaves
 * between two voxels. */
static const double LEAST_AREA = 1e-3;
enum { FEWEST_TRIANGLES = 16 };

typedef struct {
    double area;
    int triangles;
    bool has_border, is_slip;
} doubled_patch;

static int apex(const rl_mesh *mesh, int edge) {
    return mesh->vertex[rl_previous_corner(edge)];
}

/* Around a face that solids share, each solid's other faces meet it, so an even number do. One face
 * goes on from a patch that is doubled by mistake, and none from the tip of a fin. */
static void survey_edge(const rl_mesh *mesh, const rl_duplicate_role *roles, int edge, int *sets,
                        doubled_patch *own) {
    int singles = 0, doubled = 1;
    for (int other = mesh->twin[edge]; other != edge; other = mesh->twin[other]) {
        singles += roles[other / 3] == RL_UNIQUE;
        if (roles[other / 3] >= RL_ORIGINAL) {
            doubled++;
            rl_sets_join(sets, edge / 3, other / 3);
        }
    }
    own->has_border |= singles > 0;
    own->is_slip |= singles % 2 || doubled % 2 || singles + doubled == 2;
}

static rl_status mark_shared(const rl_mesh *mesh, rl_duplicate_role *roles) {
    const int count = (int)mesh->surface->count;
    RL_SCOPED int *sets = NULL;
    RL_SCOPED doubled_patch *patches = NULL;
    RL_TRY(rl_sets_create((size_t)count, &sets));
    RL_TRY(RL_NEW(patches, count));
    for (int edge = 0; edge < 3 * count; edge++)
        if (roles[edge / 3] >= RL_ORIGINAL)
            survey_edge(mesh, roles, edge, sets, &patches[edge / 3]);
    double whole_area = 0;
    for (int t = 0; t < count; t++) {
        doubled_patch *patch = &patches[rl_set_of(sets, t)];
        const double area = rl_triangle_area(&mesh->surface->items[t]);
        whole_area += area;
        patch->area += area;
        patch->triangles++;
        patch->has_border |= patches[t].has_border;
        patch->is_slip |= patches[t].is_slip;
    }
    for (int t = 0; t < count; t++) {
        const doubled_patch *patch = &patches[rl_set_of(sets, t)];
        if (patch->has_border && !patch->is_slip &&
            (patch->area > LEAST_AREA * whole_area || patch->triangles >= FEWEST_TRIANGLES))
            roles[t] = RL_SHARED;
    }
    return RL_OK;
}

rl_status rl_duplicates_find(const rl_mesh *mesh, rl_duplicate_role **roles) {
    RL_TRY(RL_NEW(*roles, mesh->surface->count));
    bool any = false;
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge += 3) {
        rl_duplicate_role *role = &(*roles)[edge / 3];
        const int *v = mesh->vertex + edge;
        if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0])
            *role = RL_COLLAPSED;
        for (int other = mesh->twin[edge];
             other != edge && *role != RL_COLLAPSED && *role != RL_COPY; other = mesh->twin[other])
            if (apex(mesh, other) == apex(mesh, edge)) {
                *role = other < edge ? RL_COPY : RL_ORIGINAL;
                any = true;
            }
    }
    return any ? mark_shared(mesh, *roles) : RL_OK;
}
