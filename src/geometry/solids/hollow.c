#include "geometry/solids/hollow.h"

#include "geometry/caps.h"
#include "geometry/solids/bores.h"
#include "geometry/solids/nesting.h"

/* A point is on a surface within this share of the radius. */
static const double ON = 0.005;

/* It is before an open end within this many radii, and within this cosine of its normal. */
static const double BEFORE = 2, STRAIGHT_BEFORE = 0.9;

/* A bore is looked at if it has this share of the shell's area. It is plainly a pipe's, and not a
 * pillar's place in a channel, if it reaches over this share of the shell's size. */
static const double LEAST_AREA = 1e-3, PIPE_LENGTH = 0.5;

static rl_status leads_into(const rl_bvh *tree, double radius, rl_vec3 hint, bool *leads) {
    double distance;
    const rl_triangle *nearest = rl_bvh_nearest(tree, hint, &distance);
    RL_TRY(rl_bvh_encloses(tree, hint, leads));
    *leads |= distance < ON * radius;
    if (nearest && nearest->cap != RL_WALL && distance < BEFORE * radius)
        *leads |= fabs(rl_dot(rl_unit(rl_triangle_vector(nearest)),
                              rl_sub(hint, nearest->corner[0]))) > STRAIGHT_BEFORE * distance;
    return RL_OK;
}

/* Counts the hints that lie in a closed surface, on it, or straight before an open end of it. */
static rl_status count_leading(const rl_surface *closed, double radius, rl_hints hints,
                               size_t *count) {
    rl_bvh tree;
    rl_status status = rl_bvh_build_indexed(closed, &tree);
    *count = 0;
    for (size_t h = 0; h < hints.count && status == RL_OK; h++) {
        bool leads = false;
        status = leads_into(&tree, radius, hints.items[h], &leads);
        *count += leads;
    }
    rl_bvh_free_indexed(&tree);
    return status;
}

static rl_status count_leading_into_shell(const rl_shells *shells, int shell, rl_hints hints,
                                          size_t *count) {
    const rl_shell *own = &shells->each.items[shell];
    RL_SCOPED rl_triangle *copy = NULL;
    RL_TRY(RL_NEW(copy, own->count));
    for (size_t n = 0; n < own->count; n++)
        copy[n] = shells->mesh->surface->items[shells->members[own->first + n]];
    return count_leading(&(rl_surface){.items = copy, .count = own->count}, rl_shell_radius(own),
                         hints, count);
}

static rl_status append_other_shells(const rl_shells *shells, const bool *replaced,
                                     rl_surface *lumen) {
    for (size_t t = 0; t < shells->mesh->surface->count; t++)
        if (!replaced[shells->of_triangle[t]])
            RL_TRY(RL_APPEND(*lumen, shells->mesh->surface->items[t]));
    return RL_OK;
}

static rl_vec3 place_on(const rl_shells *shells, int shell) {
    return shells->mesh->surface->items[shells->members[shells->each.items[shell].first]].corner[0];
}

rl_status rl_lumen_of_shells(const rl_shells *shells, rl_hints hints, bool offer, rl_surface *lumen,
                             rl_diagnosis *diagnosis) {
    RL_SCOPED bool *is_outside = NULL;
    RL_TRY(RL_NEW(is_outside, shells->each.count));
    bool any = false;
    for (int s = 1; s < (int)shells->each.count; s++) {
        if (rl_shell_is_speck(shells, &shells->each.items[s]))
            continue;
        rl_nesting nesting;
        RL_TRY(rl_shell_nesting(shells, s, &nesting));
        if (!rl_shell_lines(shells, s, &nesting) || is_outside[nesting.host])
            continue;
        size_t in_lumen, in_host;
        RL_TRY(count_leading_into_shell(shells, s, hints, &in_lumen));
        RL_TRY(count_leading_into_shell(shells, nesting.host, hints, &in_host));
        const bool is_plain = hints.count == 0 && shells->each.items[s].open;
        if ((in_lumen > 0 && in_lumen >= in_host) || (is_plain && offer)) {
            is_outside[nesting.host] = any = true;
            rl_count_defect(diagnosis, RL_HOLLOW, place_on(shells, s));
        } else if (is_plain) {
            rl_count_defect(diagnosis, RL_HOLLOW_KEPT, place_on(shells, s));
        }
    }
    return any ? append_other_shells(shells, is_outside, lumen) : RL_OK;
}

typedef struct {
    const rl_shells *shells;
    rl_hints hints;
    bool offer, has_own_ends;
    int *bore;         /* of each triangle */
    double *area;      /* of each bore */
    rl_surface closed; /* the bore in hand */
    rl_surface *lumen;
    rl_diagnosis *diagnosis;
} search;

/* Turns a lining to face out of its bore, and closes its mouths, which it counts. */
static rl_status close_bore(search *s, int bore, int *mouths, double *mouth_area) {
    const rl_surface *surface = s->shells->mesh->surface;
    s->closed.count = 0;
    for (size_t n = (size_t)bore; n < surface->count; n++) {
        const rl_triangle *t = &surface->items[n];
        if (s->bore[n] == bore)
            RL_TRY(RL_APPEND(s->closed,
                             (rl_triangle){.corner = {t->corner[0], t->corner[2], t->corner[1]},
                                           .cap = RL_WALL,
                                           .patch = t->patch}));
    }
    rl_mesh mesh = {.surface = &s->closed};
    rl_diagnosis holes = {0};
    rl_status status = rl_mesh_link(&mesh);
    if (status == RL_OK)
        status = rl_rims_close(&mesh, &holes);
    rl_mesh_free(&mesh);
    rl_caps_free(&holes.caps);
    *mouths = holes.defects[RL_LARGE_HOLE].count + holes.defects[RL_SMALL_HOLE].count;
    *mouth_area = -s->area[bore];
    int ends = 0;
    for (size_t n = 0; n < s->closed.count; n++) {
        ends = rl_imax(ends, s->closed.items[n].cap + 1);
        *mouth_area += rl_triangle_area(&s->closed.items[n]);
    }
    *mouths += ends;
    return status;
}

/* Whether the surface, as it is, has two plain ends and so is a vessel itself. */
static rl_status has_own_ends(const rl_shells *shells, bool *has) {
    const rl_surface *surface = shells->mesh->surface;
    RL_SCOPED rl_triangle *copy = NULL;
    RL_TRY(RL_NEW(copy, surface->count));
    for (size_t t = 0; t < surface->count; t++)
        copy[t] = surface->items[t];
    rl_surface marked = {.items = copy, .count = surface->count};
    rl_mesh mesh = *shells->mesh;
    mesh.surface = &marked;
    rl_caps caps = {0};
    const rl_status status = rl_caps_find(&mesh, shells->tree, &caps);
    int ends = 0;
    for (size_t c = 0; c < caps.count; c++)
        ends += caps.items[c].certain && caps.items[c].kind == RL_FLAT_CAP;
    *has = ends >= 2;
    rl_caps_free(&caps);
    return status;
}

static rl_status consider_bore(search *s, const rl_shell *shell, int bore, bool *taken) {
    int mouths;
    double mouth_area;
    RL_TRY(close_bore(s, bore, &mouths, &mouth_area));
    if (mouths < 2)
        return RL_OK;
    const rl_vec3 place = s->closed.items[s->closed.count - 1].corner[0];
    if (s->hints.count > 0) {
        size_t leading;
        RL_TRY(count_leading(&s->closed, sqrt(mouth_area / mouths / M_PI), s->hints, &leading));
        if (leading == 0)
            return RL_OK;
    } else {
        const rl_box box = rl_surface_box(&s->closed);
        const bool is_vessel = shell->open || s->area[bore] < mouth_area ||
                               rl_norm(rl_sub(box.high, box.low)) <
                                   PIPE_LENGTH * rl_norm(rl_sub(shell->box.high, shell->box.low));
        if (!is_vessel && !s->has_own_ends)
            RL_TRY(has_own_ends(s->shells, &s->has_own_ends));
        if (is_vessel || s->has_own_ends)
            return RL_OK;
    }
    rl_count_defect(s->diagnosis, s->offer ? RL_HOLLOW : RL_HOLLOW_KEPT, place);
    for (size_t n = 0; s->offer && n < s->closed.count; n++)
        RL_TRY(RL_APPEND(*s->lumen, s->closed.items[n]));
    *taken |= s->offer;
    return RL_OK;
}

static rl_status search_shell(search *s, int shell, bool *taken) {
    const rl_shells *shells = s->shells;
    const rl_shell *own = &shells->each.items[shell];
    const int *members = shells->members + own->first;
    bool may;
    RL_TRY(rl_shell_may_have_bore(shells, shell, &may));
    /* The shell of a solid in the fluid, such as a stent, faces inwards. */
    if (!may || own->inwards)
        return RL_OK;
    size_t in_material = 0;
    RL_TRY(count_leading_into_shell(shells, shell, s->hints, &in_material));
    if (s->hints.count > 0 && in_material == s->hints.count)
        return RL_OK;
    if (s->hints.count > 0)
        s->offer = in_material == 0;
    RL_TRY(rl_shell_find_bores(shells, shell, s->bore));
    for (const int *t = members; t < members + own->count; t++)
        if (s->bore[*t] != RL_NO_BORE)
            s->area[s->bore[*t]] += rl_triangle_area(&shells->mesh->surface->items[*t]);
    for (const int *t = members; t < members + own->count; t++)
        if (s->area[*t] > LEAST_AREA * own->area)
            RL_TRY(consider_bore(s, own, *t, taken));
    return RL_OK;
}

static rl_status search_all(search *s) {
    const size_t count = s->shells->mesh->surface->count;
    RL_SCOPED bool *replaced = NULL;
    RL_TRY(RL_NEW(replaced, s->shells->each.count));
    RL_TRY(RL_NEW(s->bore, count));
    RL_TRY(RL_NEW(s->area, count));
    for (size_t t = 0; t < count; t++)
        s->bore[t] = RL_NO_BORE;
    for (int shell = 0; shell < (int)s->shells->each.count; shell++)
        RL_TRY(search_shell(s, shell, &replaced[shell]));
    return s->lumen->count > 0 ? append_other_shells(s->shells, replaced, s->lumen) : RL_OK;
}

rl_status rl_lumen_of_bore(const rl_mesh *mesh, const rl_bvh *tree, rl_hints hints, bool offer,
                           rl_surface *lumen, rl_diagnosis *diagnosis) {
    rl_shells shells;
    search s = {
        .shells = &shells, .hints = hints, .offer = offer, .lumen = lumen, .diagnosis = diagnosis};
    rl_status status = rl_shells_find(mesh, tree, mesh->surface->count, &shells);
    if (status == RL_OK)
        status = search_all(&s);
    rl_shells_free(&shells);
    free(s.bore);
    free(s.area);
    free(s.closed.items);
    return status;
}
