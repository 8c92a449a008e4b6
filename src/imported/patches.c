#include "imported/patches.h"

#include "base/sets.h"
#include "geometry/caps.h"

/* Of the whole flow: a patch with less is noise on a wall, and all such get a note from the second.
 * The first also keeps the openings within RL_MOST_OPENINGS. */
static const double LEAST_SHARE = 5e-4, NOTED_SHARE = 2e-3;

/* A patch whose net flow is less than this share of its gross one is an inlet beside an outlet. */
static const double ONE_WAY = 0.5;

/* Cosines between the mean flow and the normal: above the first they count as one, and below the
 * second the flow gives no axis. */
static const double SQUARE = 0.996, GRAZING = 0.2;

typedef struct {
    int root;
    double net, gross; /* into the vessel */
} patch;

typedef struct {
    const rl_boundary *boundary;
    rl_mesh mesh;
    int *parents;
    patch *patches; /* for each triangle; those of roots count */
    RL_LIST(patch) kept;
    rl_indices members;
} search;

static const rl_boundary_face *face_of(const search *s, size_t triangle) {
    return &s->boundary->faces.items[s->mesh.surface->items[triangle].patch];
}

static double inflow_of(const search *s, size_t triangle) {
    return -rl_dot(face_of(s, triangle)->velocity,
                   rl_triangle_vector(&s->mesh.surface->items[triangle]));
}

static rl_status check_closed(const rl_mesh *mesh) {
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        if (rl_mesh_sharers(mesh, edge) % 2)
            return RL_ERROR(RL_BAD_INPUT,
                            "its cells do not meet face to face at %s, so it has no closed "
                            "boundary: export them undivided, or resample the flow to an image",
                            rl_format_place(rl_mesh_point(mesh, edge)).text);
    return RL_OK;
}

/* Joins crossed triangles that share an edge. Where `by_sign` is set, their flows must go the same
 * way. */
static void gather(const search *s, const bool *by_sign) {
    const size_t count = s->mesh.surface->count;
    for (size_t t = 0; t < count; t++) {
        s->parents[t] = (int)t;
        s->patches[t] = (patch){.root = (int)t};
    }
    for (int edge = 0; edge < rl_mesh_corners(&s->mesh); edge++) {
        const int a = edge / 3, b = s->mesh.twin[edge] / 3;
        if (face_of(s, (size_t)a)->is_crossed && face_of(s, (size_t)b)->is_crossed &&
            !(by_sign[a] && inflow_of(s, (size_t)a) * inflow_of(s, (size_t)b) < 0))
            s->parents[rl_set_root(s->parents, a)] = rl_set_root(s->parents, b);
    }
    for (size_t t = 0; t < count; t++) {
        patch *p = &s->patches[rl_set_root(s->parents, (int)t)];
        const double inflow = face_of(s, t)->is_crossed ? inflow_of(s, t) : 0;
        p->net += inflow;
        p->gross += fabs(inflow);
    }
}

static int inlets_and_larger_first(const void *left, const void *right) {
    const patch *a = left, *b = right;
    if ((a->net > 0) != (b->net > 0))
        return a->net > 0 ? -1 : 1;
    return fabs(a->net) != fabs(b->net)
               ? (fabs(a->net) < fabs(b->net)) - (fabs(a->net) > fabs(b->net))
               : a->root - b->root;
}

static rl_status choose_patches(search *s, rl_notes *notes) {
    const size_t count = s->mesh.surface->count;
    RL_SCOPED bool *by_sign = NULL;
    RL_TRY(RL_NEW(by_sign, count));
    gather(s, by_sign);
    for (size_t t = 0; t < count; t++) {
        const patch *p = &s->patches[rl_set_root(s->parents, (int)t)];
        by_sign[t] = fabs(p->net) < ONE_WAY * p->gross;
    }
    gather(s, by_sign);
    double flow = 0, lost = 0;
    for (size_t t = 0; t < count; t++)
        flow += fabs(s->patches[t].net) / 2;
    for (size_t t = 0; t < count; t++) {
        if (fabs(s->patches[t].net) > LEAST_SHARE * flow)
            RL_TRY(RL_APPEND(s->kept, s->patches[t]));
        else
            lost += s->patches[t].gross;
    }
    if (lost > NOTED_SHARE * flow)
        rl_note(notes,
                "%.2g %% of the flow crosses the boundary in patches of under %g %% each, which "
                "are taken for wall",
                100 * lost / flow, 100 * LEAST_SHARE);
    if (s->kept.count > 0)
        qsort(s->kept.items, s->kept.count, sizeof(patch), inlets_and_larger_first);
    if (s->kept.count < 2 || s->kept.items[0].net < 0 || s->kept.items[s->kept.count - 1].net > 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the flow must cross its boundary both in and out, and it does so in %zu place(s): "
            "check flow.velocity_array, and that the mesh has its inlet and outlet",
            s->kept.count);
    return RL_OK;
}

/* A triangle that has all its corners on an opening is a part of it, though it lies by the rim
 * where nothing flows. */
static rl_status mark_triangles(const search *s) {
    rl_surface *surface = s->mesh.surface;
    RL_SCOPED int *of_root = NULL;
    RL_SCOPED int *of_vertex = NULL;
    RL_TRY(RL_NEW(of_root, surface->count));
    RL_TRY(RL_NEW(of_vertex, 3 * surface->count));
    for (size_t c = 0; c < s->kept.count; c++)
        of_root[s->kept.items[c].root] = (int)c + 1;
    for (int corner = 0; corner < rl_mesh_corners(&s->mesh); corner++) {
        const int cap = of_root[rl_set_root(s->parents, corner / 3)];
        surface->items[corner / 3].cap = cap ? cap - 1 : RL_WALL;
        of_vertex[s->mesh.vertex[corner]] = rl_imax(cap, of_vertex[s->mesh.vertex[corner]]);
    }
    for (size_t t = 0; t < surface->count; t++) {
        const int *vertex = s->mesh.vertex + 3 * t, cap = of_vertex[vertex[0]];
        if (cap && surface->items[t].cap == RL_WALL && of_vertex[vertex[1]] == cap &&
            of_vertex[vertex[2]] == cap)
            surface->items[t].cap = cap - 1;
    }
    return RL_OK;
}

static rl_status describe(search *s, int index, rl_caps *caps) {
    const rl_surface *surface = s->mesh.surface;
    rl_vec3 carried = {{0}};
    s->members.count = 0;
    for (size_t t = 0; t < surface->count; t++)
        if (surface->items[t].cap == index) {
            RL_TRY(RL_APPEND(s->members, (int)t));
            carried = rl_add_scaled(carried, inflow_of(s, t), face_of(s, t)->velocity);
        }
    RL_TRY(RL_APPEND(*caps, (rl_cap){0}));
    rl_cap *cap = &caps->items[index];
    RL_TRY(rl_cap_describe(&s->mesh, &s->members, cap));
    if (!(cap->area > 0) || cap->rim.count == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the flow crosses its boundary all around %s, and not at an end: check "
            "flow.velocity_array",
            rl_format_place(face_of(s, (size_t)s->kept.items[index].root)->centre).text);
    const double cosine = -rl_dot(rl_unit(carried), cap->normal);
    cap->axis = cosine > SQUARE || cosine < GRAZING ? rl_scale(-1, cap->normal) : rl_unit(carried);
    cap->certain = true;
    return RL_OK;
}

static rl_status find(search *s, rl_notes *notes, rl_caps *caps, rl_opening_flows *flows) {
    RL_TRY(rl_mesh_link(&s->mesh));
    RL_TRY(check_closed(&s->mesh));
    RL_TRY(RL_NEW(s->parents, s->mesh.surface->count));
    RL_TRY(RL_NEW(s->patches, s->mesh.surface->count));
    RL_TRY(choose_patches(s, notes));
    RL_TRY(mark_triangles(s));
    for (size_t c = 0; c < s->kept.count; c++) {
        RL_TRY(describe(s, (int)c, caps));
        RL_TRY(RL_APPEND(*flows, s->kept.items[c].net));
    }
    return RL_OK;
}

rl_status rl_patches_find(const rl_boundary *boundary, rl_surface *surface, rl_notes *notes,
                          rl_caps *caps, rl_opening_flows *flows) {
    search s = {.boundary = boundary, .mesh = {.surface = surface}};
    const rl_status status = find(&s, notes, caps, flows);
    rl_mesh_free(&s.mesh);
    free(s.parents);
    free(s.patches);
    free(s.kept.items);
    free(s.members.items);
    return status;
}
