#include "geometry/closing.h"

#include "geometry/caps.h"
#include "geometry/duplicates.h"
#include "geometry/solids/parts.h"

enum { TO_REMOVE = -2, MOST_PRUNINGS = 50 };

/* Vertices are joined within this share of their edges, and of the surface's size. */
static const double JOIN_EDGE = 0.2, JOIN_SIZE = 2e-3;

static rl_status remove_marked(rl_mesh *mesh) {
    rl_surface *surface = mesh->surface;
    const size_t count = surface->count;
    surface->count = 0;
    for (size_t t = 0; t < count; t++)
        if (surface->items[t].cap != TO_REMOVE)
            surface->items[surface->count++] = surface->items[t];
    return surface->count < count ? rl_mesh_link(mesh) : RL_OK;
}

/* A flat triangle with three distinct corners stays: it is what joins its neighbours. */
static rl_status remove_redundant(rl_mesh *mesh, rl_diagnosis *diagnosis, bool count_flat) {
    RL_SCOPED rl_duplicate_role *roles = NULL;
    RL_TRY(rl_duplicates_find(mesh, &roles));
    for (size_t n = 0; n < mesh->surface->count; n++) {
        rl_triangle *t = &mesh->surface->items[n];
        if (count_flat && rl_triangle_is_flat(t))
            rl_count_defect(diagnosis, RL_ZERO_AREA, t->corner[0]);
        if (roles[n] == RL_COPY)
            rl_count_defect(diagnosis, RL_DUPLICATE, t->corner[0]);
        if (roles[n] == RL_COPY || roles[n] == RL_COLLAPSED)
            t->cap = TO_REMOVE;
    }
    return remove_marked(mesh);
}

typedef struct {
    double along, tolerance;
    int vertex;
} loose_end;

static int compare_ends(const void *left, const void *right) {
    const loose_end *a = left, *b = right;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                : a->vertex - b->vertex;
}

/* Sweeps along a direction that no mesh is likely to be aligned with. */
static int pair_loose_ends(const rl_mesh *mesh, loose_end *ends, size_t count, int *joined_to,
                           rl_diagnosis *diagnosis) {
    int joined = 0;
    qsort(ends, count, sizeof *ends, compare_ends);
    for (const loose_end *a = ends; a < ends + count; a++)
        for (const loose_end *b = a + 1;
             !joined_to[a->vertex] && b < ends + count && b->along - a->along <= a->tolerance;
             b++) {
            const rl_vec3 point = rl_mesh_point(mesh, a->vertex);
            if (!joined_to[b->vertex] && rl_norm(rl_sub(point, rl_mesh_point(mesh, b->vertex))) <=
                                             rl_min(a->tolerance, b->tolerance)) {
                joined_to[b->vertex] = a->vertex + 1;
                rl_count_defect(diagnosis, RL_UNJOINED, point);
                joined++;
            }
        }
    return joined;
}

static rl_status join_loose_ends(rl_mesh *mesh, rl_diagnosis *diagnosis) {
    const rl_box box = rl_surface_box(mesh->surface);
    const int corners = rl_mesh_corners(mesh);
    RL_SCOPED loose_end *ends = NULL;
    /* For each vertex, plus one: its place in `ends`, and later the vertex that it is joined to. */
    RL_SCOPED int *entry = NULL;
    RL_TRY(RL_NEW(ends, corners));
    RL_TRY(RL_NEW(entry, corners));
    int count = 0;
    for (int edge = 0; edge < corners; edge++)
        for (int side = 0; side < 2 && mesh->twin[edge] == edge; side++) {
            const int vertex = mesh->vertex[side ? rl_next_corner(edge) : edge];
            if (!entry[vertex]) {
                ends[count] = (loose_end){
                    .along = rl_dot(rl_mesh_point(mesh, vertex), rl_vec(0.37, 0.59, 0.71)),
                    .tolerance = JOIN_SIZE * rl_norm(rl_sub(box.high, box.low)),
                    .vertex = vertex};
                entry[vertex] = ++count;
            }
            double *tolerance = &ends[entry[vertex] - 1].tolerance;
            *tolerance = rl_min(
                *tolerance, JOIN_EDGE * rl_norm(rl_sub(rl_mesh_point(mesh, edge),
                                                       rl_mesh_point(mesh, rl_next_corner(edge)))));
        }
    for (int e = 0; e < count; e++)
        entry[ends[e].vertex] = 0;
    if (pair_loose_ends(mesh, ends, (size_t)count, entry, diagnosis) == 0)
        return RL_OK;
    for (int corner = 0; corner < corners; corner++)
        if (entry[mesh->vertex[corner]])
            rl_mesh_triangle(mesh, corner)->corner[corner % 3] =
                rl_mesh_point(mesh, entry[mesh->vertex[corner]] - 1);
    RL_TRY(rl_mesh_link(mesh));
    return remove_redundant(mesh, diagnosis, false);
}

/* A triangle with a free edge, whose other edges are free or crowded, is a fin or a stray. So is
 * one between a free edge and the root of a fin. */
static rl_status prune_fins(rl_mesh *mesh, rl_diagnosis *diagnosis) {
    for (int round = 0, before = -1;
         round < MOST_PRUNINGS && before < diagnosis->defects[RL_STRAY].count; round++) {
        before = diagnosis->defects[RL_STRAY].count;
        for (int first = 0; first < rl_mesh_corners(mesh); first += 3) {
            int free_edges = 0, crowded = 0;
            for (int edge = first; edge < first + 3; edge++) {
                free_edges += mesh->twin[edge] == edge;
                crowded += mesh->twin[edge] != edge && rl_mesh_across(mesh, edge) < 0;
            }
            if (free_edges == 3 || (free_edges && crowded)) {
                rl_count_defect(diagnosis, RL_STRAY,
                                rl_triangle_centre(rl_mesh_triangle(mesh, first)));
                rl_mesh_triangle(mesh, first)->cap = TO_REMOVE;
            }
        }
        RL_TRY(remove_marked(mesh));
    }
    return RL_OK;
}

void rl_count_crowded_edges(const rl_mesh *mesh, rl_diagnosis *diagnosis) {
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        if (mesh->twin[edge] > edge &&
            rl_mesh_across(mesh, edge) < 0) /* true of one edge of a ring */
            rl_count_defect(diagnosis, RL_NON_MANIFOLD, rl_mesh_point(mesh, edge));
}

static rl_status close_whole(rl_mesh *mesh, size_t *from_file, rl_diagnosis *diagnosis) {
    RL_TRY(join_loose_ends(mesh, diagnosis));
    rl_count_crowded_edges(mesh, diagnosis);
    RL_TRY(prune_fins(mesh, diagnosis));
    *from_file = mesh->surface->count;
    return *from_file < 2 ? RL_OK : rl_rims_close(mesh, diagnosis);
}

typedef struct {
    rl_surface part, kept, added;
    rl_mesh mesh; /* of the part */
    int ends;
} closed_parts;

static rl_status close_part(closed_parts *p, rl_diagnosis *diagnosis) {
    size_t from_file;
    RL_TRY(rl_mesh_link(&p->mesh));
    RL_TRY(close_whole(&p->mesh, &from_file, diagnosis));
    const int earlier_ends = p->ends;
    for (size_t n = 0; n < p->part.count; n++) {
        rl_triangle t = p->part.items[n];
        if (t.cap != RL_WALL)
            t.cap += earlier_ends;
        p->ends = rl_imax(p->ends, t.cap + 1);
        RL_TRY(n < from_file ? RL_APPEND(p->kept, t) : RL_APPEND(p->added, t));
    }
    return RL_OK;
}

static rl_status close_parts(closed_parts *p, rl_mesh *mesh, const int *part_of, int parts,
                             size_t *from_file, rl_diagnosis *diagnosis) {
    rl_surface *surface = mesh->surface;
    for (int part = 0; part <= parts; part++) {
        p->part.count = 0;
        for (size_t t = 0; t < surface->count; t++)
            if (part_of[t] == part)
                RL_TRY(RL_APPEND(p->part, surface->items[t]));
        RL_TRY(close_part(p, diagnosis));
    }
    *from_file = p->kept.count;
    surface->count = 0;
    for (size_t t = 0; t < p->kept.count; t++)
        RL_TRY(RL_APPEND(*surface, p->kept.items[t]));
    for (size_t t = 0; t < p->added.count; t++)
        RL_TRY(RL_APPEND(*surface, p->added.items[t]));
    return rl_mesh_link(mesh);
}

rl_status rl_mesh_close(rl_mesh *mesh, size_t *from_file, rl_diagnosis *diagnosis) {
    RL_TRY(rl_mesh_link(mesh));
    RL_TRY(remove_redundant(mesh, diagnosis, true));
    RL_SCOPED int *part_of = NULL;
    int parts;
    RL_TRY(rl_open_parts_find(mesh, &part_of, &parts));
    closed_parts p = {.mesh.surface = &p.part};
    const rl_status status = parts > 0 ? close_parts(&p, mesh, part_of, parts, from_file, diagnosis)
                                       : close_whole(mesh, from_file, diagnosis);
    rl_mesh_free(&p.mesh);
    free(p.part.items);
    free(p.kept.items);
    free(p.added.items);
    if (status == RL_OK && *from_file < 2)
        return RL_ERROR(
            RL_BAD_INPUT,
            "its triangles do not join into a surface: export it again, with its vertices merged");
    return status;
}
