#include "geometry/repair.h"

#include "geometry/bvh.h"
#include "geometry/caps.h"
#include "geometry/closing.h"
#include "geometry/duplicates.h"
#include "geometry/solids/crossings.h"
#include "geometry/solids/hollow.h"
#include "geometry/solids/union.h"

/* Lists the triangles joined to the first, and gives each the sense, 1 or -1, that agrees with it.
 */
static int flood_sense(const rl_mesh *mesh, int first, int *sense, int *queue) {
    int count = 1;
    queue[0] = first;
    sense[first] = 1;
    for (int head = 0; head < count; head++)
        for (int edge = 3 * queue[head]; edge < 3 * queue[head] + 3; edge++) {
            const int other = rl_mesh_across(mesh, edge);
            if (other >= 0 && !sense[other / 3]) {
                sense[other / 3] =
                    mesh->vertex[other] == mesh->vertex[edge] ? -sense[edge / 3] : sense[edge / 3];
                queue[count++] = other / 3;
            }
        }
    return count;
}

/* Whether a line along x enters the vessel at this triangle. */
static rl_status is_entrance(const rl_bvh *tree, const rl_triangle *t, bool *enters) {
    const rl_vec3 centre = rl_triangle_centre(t);
    const double before = 1e-7 * (tree->boxes[0].high.x - tree->boxes[0].low.x);
    bool inside;
    RL_TRY(rl_bvh_encloses(tree, rl_vec(centre.x - before, centre.y, centre.z), &inside));
    *enters = !inside;
    return RL_OK;
}

static rl_status wind_outwards(rl_mesh *mesh, const rl_bvh *tree, size_t from_file,
                               rl_diagnosis *diagnosis) {
    rl_triangle *triangles = mesh->surface->items;
    RL_SCOPED int *sense = NULL;
    RL_SCOPED int *queue = NULL;
    RL_TRY(RL_NEW(sense, mesh->surface->count));
    RL_TRY(RL_NEW(queue, mesh->surface->count));
    for (int first = 0; first < (int)mesh->surface->count; first++) {
        const int count = sense[first] ? 0 : flood_sense(mesh, first, sense, queue);
        int broadest = first;
        for (int n = 0; n < count; n++)
            if (fabs(rl_triangle_vector(&triangles[queue[n]]).x) >
                fabs(rl_triangle_vector(&triangles[broadest]).x))
                broadest = queue[n];
        bool enters = false;
        if (count > 0)
            RL_TRY(is_entrance(tree, &triangles[broadest], &enters));
        const int outward = (rl_triangle_vector(&triangles[broadest]).x < 0) == enters
                                ? sense[broadest]
                                : -sense[broadest];
        for (int n = 0; n < count; n++) {
            rl_triangle *t = &triangles[queue[n]];
            if (sense[queue[n]] == outward)
                continue;
            *t = (rl_triangle){.corner = {t->corner[0], t->corner[2], t->corner[1]},
                               .cap = t->cap,
                               .patch = t->patch};
            if ((size_t)queue[n] < from_file && !rl_triangle_is_flat(t))
                rl_count_defect(diagnosis, RL_REVERSED, t->corner[0]);
        }
    }
    return rl_mesh_link(mesh);
}

typedef enum { FOR_A_CASE, FOR_A_FIRST_LOOK, FOR_A_BODY } purpose;

typedef struct {
    rl_mesh mesh;
    rl_bvh tree;
    rl_shells shells;
    size_t from_file; /* so many triangles at the start are wound as the file has them */
    rl_surface next;  /* what is to replace the surface, or empty */
    rl_hints hints;
    purpose purpose;
    rl_diagnosis *diagnosis;
} repairing;

static rl_status replace_surface(repairing *r) {
    if (r->next.count == 0)
        return RL_OK;
    free(r->mesh.surface->items);
    *r->mesh.surface = r->next;
    r->next = (rl_surface){0};
    r->from_file = 0;
    RL_TRY(rl_mesh_link(&r->mesh));
    r->diagnosis->defects[RL_NON_MANIFOLD] = (rl_defect){0};
    rl_count_crowded_edges(&r->mesh, r->diagnosis);
    rl_bvh_free_indexed(&r->tree);
    return rl_bvh_build_indexed(r->mesh.surface, &r->tree);
}

static rl_status survey_shells(repairing *r) {
    rl_shells_free(&r->shells);
    RL_TRY(rl_shells_find(&r->mesh, &r->tree, r->from_file, &r->shells));
    return rl_crossings_find(&r->shells, r->diagnosis);
}

/* Where a file mixes the triangles of two solids, they cannot be told apart and swollen. Taking out
 * both copies of the face that they share unites them too. */
static rl_status drop_shared_faces(repairing *r) {
    const rl_surface *surface = r->mesh.surface;
    RL_SCOPED rl_duplicate_role *roles = NULL;
    RL_TRY(rl_duplicates_find(&r->mesh, &roles));
    size_t first = surface->count;
    for (size_t t = 0; t < surface->count; t++) {
        if (roles[t] == RL_SHARED && t >= r->from_file)
            return RL_OK; /* it closes a hole */
        if (roles[t] == RL_SHARED && t < first)
            first = t;
    }
    if (first == surface->count)
        return RL_OK;
    rl_count_defect(r->diagnosis, RL_OVERLAP, rl_triangle_centre(&surface->items[first]));
    for (size_t t = 0; t < surface->count; t++)
        if (roles[t] != RL_SHARED)
            RL_TRY(RL_APPEND(r->next, surface->items[t]));
    return RL_OK;
}

static rl_status resolve_solids(repairing *r) {
    const bool offer = r->purpose == FOR_A_FIRST_LOOK;
    RL_TRY(survey_shells(r));
    if (r->purpose != FOR_A_BODY)
        RL_TRY(rl_lumen_of_shells(&r->shells, r->hints, offer, &r->next, r->diagnosis));
    if (r->next.count > 0) {
        RL_TRY(replace_surface(r));
        RL_TRY(survey_shells(r));
    }
    RL_TRY(rl_shells_unite(&r->shells, r->hints, &r->next, r->diagnosis));
    rl_shells_free(&r->shells);
    if (r->next.count == 0 && r->diagnosis->defects[RL_NON_MANIFOLD].count > 0)
        RL_TRY(drop_shared_faces(r));
    RL_TRY(replace_surface(r));
    RL_TRY(wind_outwards(&r->mesh, &r->tree, r->from_file, r->diagnosis));
    if (r->purpose != FOR_A_BODY)
        RL_TRY(rl_lumen_of_bore(&r->mesh, &r->tree, r->hints, offer, &r->next, r->diagnosis));
    if (r->next.count == 0)
        return RL_OK;
    RL_TRY(replace_surface(r));
    return wind_outwards(&r->mesh, &r->tree, 0, r->diagnosis);
}

static rl_status repair(repairing *r) {
    rl_mesh *mesh = &r->mesh;
    const rl_surface *surface = mesh->surface;
    rl_diagnosis *diagnosis = r->diagnosis;
    RL_TRY(rl_mesh_close(mesh, &r->from_file, diagnosis));
    RL_TRY(rl_bvh_build_indexed(surface, &r->tree));
    RL_TRY(resolve_solids(r));
    for (size_t t = 0; t < surface->count; t++) {
        const rl_vec3 vector = rl_triangle_vector(&surface->items[t]);
        diagnosis->area += rl_norm(vector);
        diagnosis->volume +=
            rl_dot(vector, rl_sub(surface->items[t].corner[0], surface->items[0].corner[0])) / 3;
    }
    return rl_caps_find(mesh, &r->tree, &diagnosis->caps);
}

static rl_status repair_for(purpose use, rl_surface *surface, rl_hints hints,
                            rl_diagnosis *diagnosis) {
    *diagnosis = (rl_diagnosis){0};
    for (size_t t = 0; t < surface->count; t++)
        surface->items[t].cap = RL_WALL;
    repairing r = {.mesh.surface = surface, .hints = hints, .purpose = use, .diagnosis = diagnosis};
    const rl_status status = repair(&r);
    rl_mesh_free(&r.mesh);
    rl_bvh_free_indexed(&r.tree);
    rl_shells_free(&r.shells);
    free(r.next.items);
    return status;
}

rl_status rl_surface_repair(rl_surface *surface, rl_hints hints, rl_diagnosis *diagnosis) {
    return repair_for(FOR_A_CASE, surface, hints, diagnosis);
}

rl_status rl_surface_repair_unguided(rl_surface *surface, rl_diagnosis *diagnosis) {
    return repair_for(FOR_A_FIRST_LOOK, surface, (rl_hints){0}, diagnosis);
}

rl_status rl_surface_repair_body(rl_surface *surface, rl_diagnosis *diagnosis) {
    return repair_for(FOR_A_BODY, surface, (rl_hints){0}, diagnosis);
}
