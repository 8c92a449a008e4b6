/* A lining looks across at more of the solid, whereas the ends and the outside look into the open.
 */
#include "geometry/solids/bores.h"

#include "base/random.h"
#include "geometry/solids/sets.h"

/* The cosine of 25 degrees, by which the skin turns at a sharp mouth, even an oblique one. */
static const double CREASE = 0.9;

/* A face between creases is lining throughout if this share of it is. Near an oblique mouth, some
 * of the lining looks out. */
static const double MOSTLY_LINING = 0.6;

/* A patch that looks out of a mouth is lining too if this share of its sky is hidden. */
static const double SHUT_IN = 0.7;

enum { RAYS_A_PATCH = 40 };

/* Rays start this many grains off the skin. */
static const double CLEARANCE = 4;

static bool is_hidden(const rl_shells *shells, rl_shell_point from, rl_vec3 direction) {
    const rl_box *box = &shells->tree->boxes[0];
    return rl_bvh_blocks(shells->tree,
                         rl_add_scaled(from.point, CLEARANCE * shells->grain, from.normal),
                         rl_scale(rl_norm(rl_sub(box->high, box->low)), direction));
}

/* Drawn by Lambert's cosine law. */
static rl_vec3 skywards(rl_vec3 normal, rl_random *random) {
    const double z = 2 * rl_random_uniform(random) - 1,
                 angle = 2 * M_PI * rl_random_uniform(random);
    const double across = sqrt(1 - z * z), short_of_grazing = 0.9;
    return rl_unit(rl_add_scaled(normal, short_of_grazing,
                                 rl_vec(across * cos(angle), across * sin(angle), z)));
}

static rl_shell_point sample_of(const rl_shells *shells, int triangle) {
    const rl_triangle *t = &shells->mesh->surface->items[triangle];
    return (rl_shell_point){rl_triangle_centre(t),
                            rl_scale(shells->sense[triangle], rl_unit(rl_triangle_vector(t)))};
}

rl_status rl_shell_may_have_bore(const rl_shells *shells, int shell, bool *may) {
    enum { SAMPLES = 1000, RAYS = 12 };
    const rl_shell *own = &shells->each.items[shell];
    size_t vertices = 0;
    for (size_t n = 0; n < 3 * own->count; n++) {
        const int corner = 3 * shells->members[own->first + n / 3] + (int)(n % 3);
        vertices += shells->mesh->vertex[corner] == corner;
    }
    *may = false;
    if (own->scrap || own->twisted || rl_shell_is_speck(shells, own) ||
        2 * vertices > own->count) /* by Euler's formula */
        return RL_OK;
    RL_SCOPED rl_shell_point *samples = NULL;
    RL_TRY(rl_shell_sample(shells, own, SAMPLES, &samples));
    rl_random random = rl_random_stream(0, 0);
    for (int n = 0; n < SAMPLES && !*may; n++) {
        *may = true;
        for (int ray = 0; ray < RAYS && *may; ray++)
            *may = is_hidden(shells, samples[n], skywards(samples[n].normal, &random));
    }
    return RL_OK;
}

typedef struct {
    const rl_shells *shells;
    const int *members;
    size_t count;
    bool *lining; /* of each triangle of the surface */
} search;

static bool is_smooth_or_concave(const search *s, int edge, int other) {
    const rl_mesh *mesh = s->shells->mesh;
    if (rl_triangle_is_flat(rl_mesh_triangle(mesh, edge)) ||
        rl_triangle_is_flat(rl_mesh_triangle(mesh, other)))
        return false;
    const rl_shell_point own = sample_of(s->shells, edge / 3),
                         next = sample_of(s->shells, other / 3);
    return rl_dot(own.normal, next.normal) > CREASE ||
           rl_dot(own.normal, rl_sub(next.point, own.point)) > 0;
}

static bool is_alike(const search *s, int edge, int other) {
    return s->lining[edge / 3] == s->lining[other / 3];
}

static rl_status group(const search *s, bool (*joins)(const search *, int, int), int **sets) {
    RL_TRY(rl_sets_create(s->shells->mesh->surface->count, sets));
    for (size_t n = 0; n < 3 * s->count; n++) {
        const int edge = 3 * s->members[n / 3] + (int)(n % 3), other = s->shells->partner[edge];
        if (edge < other && joins(s, edge, other))
            rl_sets_join(*sets, edge / 3, other / 3);
    }
    return RL_OK;
}

static rl_status fill_faces(const search *s) {
    const rl_surface *surface = s->shells->mesh->surface;
    RL_SCOPED int *faces = NULL;
    RL_SCOPED double *excess = NULL;
    RL_TRY(group(s, is_smooth_or_concave, &faces));
    RL_TRY(RL_NEW(excess, surface->count));
    for (const int *t = s->members; t < s->members + s->count; t++)
        excess[rl_set_of(faces, *t)] +=
            (s->lining[*t] - MOSTLY_LINING) * rl_triangle_area(&surface->items[*t]);
    for (const int *t = s->members; t < s->members + s->count; t++)
        s->lining[*t] |= excess[rl_set_of(faces, *t)] > 0;
    return RL_OK;
}

static rl_status fill_patches(const search *s) {
    const rl_surface *surface = s->shells->mesh->surface;
    RL_SCOPED int *patches = NULL;
    RL_SCOPED struct {
        double area, passed;
        int rays, hidden;
    } *of = NULL;
    RL_TRY(group(s, is_alike, &patches));
    RL_TRY(RL_NEW(of, surface->count));
    for (const int *t = s->members; t < s->members + s->count; t++)
        of[rl_set_of(patches, *t)].area += rl_triangle_area(&surface->items[*t]);
    rl_random random = rl_random_stream(0, 0);
    for (const int *t = s->members; t < s->members + s->count; t++) {
        const int p = rl_set_of(patches, *t);
        const rl_shell_point from = sample_of(s->shells, *t);
        of[p].passed += rl_triangle_area(&surface->items[*t]);
        for (; !s->lining[*t] && (of[p].rays + 0.5) * of[p].area < RAYS_A_PATCH * of[p].passed;
             of[p].rays++)
            of[p].hidden += is_hidden(s->shells, from, skywards(from.normal, &random));
    }
    for (const int *t = s->members; t < s->members + s->count; t++)
        s->lining[*t] |= of[rl_set_of(patches, *t)].hidden > SHUT_IN * RAYS_A_PATCH;
    return RL_OK;
}

rl_status rl_shell_find_bores(const rl_shells *shells, int shell, int *bore) {
    const rl_surface *surface = shells->mesh->surface;
    RL_SCOPED bool *lining = NULL;
    RL_SCOPED int *linings = NULL;
    RL_TRY(RL_NEW(lining, surface->count));
    const search s = {.shells = shells,
                      .members = shells->members + shells->each.items[shell].first,
                      .count = shells->each.items[shell].count,
                      .lining = lining};
    for (const int *t = s.members; t < s.members + s.count; t++) {
        const rl_shell_point from = sample_of(shells, *t);
        lining[*t] =
            rl_triangle_is_flat(&surface->items[*t]) || is_hidden(shells, from, from.normal);
    }
    RL_TRY(fill_faces(&s));
    RL_TRY(fill_patches(&s));
    RL_TRY(group(&s, is_alike, &linings));
    for (const int *t = s.members; t < s.members + s.count; t++)
        bore[*t] = lining[*t] ? rl_set_of(linings, *t) : RL_NO_BORE;
    return RL_OK;
}
