#include "geometry/caps.h"

/* Cosines: of what still counts as flat, and of a cut that counts as square. */
static const double FLAT = 0.9976, SQUARE = 0.996;

/* The sine of the greatest angle, 15 degrees, between the axis and the wall at a sharp rim. */
static const double SHARP = 0.26;

/* Cosines: a rounded end reaches this far from its tip, and a search for one covers this much. */
static const double DOME = 0.35, SEARCHED = 0.9;

/* In radii, the extent of a rectangle of about 4 to 1. */
static const double LONGEST_SHAPE = 1.8;

/* A vessel goes on behind its end for at least this many radii. An aneurysm is much like a rounded
 * end, so that must show more. */
static const double DEPTH[] = {[RL_FLAT_CAP] = 2, [RL_ROUNDED_END] = 3};

/* Sines of the wall's fall from a flat face: below the first it is shallow, and below the second it
 * rises. A cap has at most these shares of its rim so. */
static const double SHALLOW = 0.2, RISING = -0.5, MOST_SHALLOW = 0.1, MOST_RISING = 0.01;

/* The cosine of the most oblique cut whose wall is trusted to give the axis. */
static const double MOST_OBLIQUE = 0.2;

/* The least perimeter of its convex hull over its own, for a flat cap and for a rough outline. */
static const double CONVEX = 0.95, ROUGHLY_CONVEX = 0.75;

/* The vessel behind a rounded end is this many times as wide as that, give or take the second. */
static const double WIDTH_BEHIND_DOME = 1.1, WIDTH_SPREAD = 0.4;

enum { AXIS_ITERATIONS = 30 };

rl_vec3 rl_away_from_edge(const rl_mesh *mesh, int edge) {
    const rl_triangle *t = rl_mesh_triangle(mesh, edge);
    const rl_vec3 along =
        rl_sub(rl_mesh_point(mesh, rl_next_corner(edge)), rl_mesh_point(mesh, edge));
    return rl_triangle_is_flat(t) ? rl_vec(0, 0, 0)
                                  : rl_unit(rl_cross(rl_triangle_vector(t), along));
}

typedef struct {
    const rl_mesh *mesh;
    const rl_bvh *tree;
    int *region;   /* of each triangle: the number of the last region that held it */
    int *cap_of;   /* each triangle: its cap plus one */
    int *searched; /* whether a triangle need be no seed */
    int *members;  /* of the region in hand */
    int count, regions;
} search;

/* A region is the fan on an open end, or what faces within `cosine` of `normal` around the seed.
 * Returns its own mean normal. */
static rl_vec3 grow(search *s, int seed, rl_vec3 normal, double cosine) {
    const rl_triangle *triangles = s->mesh->surface->items;
    rl_vec3 sum = {{0}};
    s->members[0] = seed;
    s->region[seed] = ++s->regions;
    s->count = 1;
    for (int head = 0; head < s->count; head++) {
        const rl_vec3 own = rl_triangle_vector(&triangles[s->members[head]]);
        sum = rl_add(sum, own);
        s->searched[s->members[head]] |=
            triangles[seed].cap != RL_WALL || rl_dot(rl_unit(own), normal) > SEARCHED;
        for (int edge = 3 * s->members[head]; edge < 3 * s->members[head] + 3; edge++) {
            const int other = rl_mesh_across(s->mesh, edge), t = other / 3;
            if (other < 0 || s->region[t] == s->regions ||
                triangles[t].cap != triangles[seed].cap || (cosine == FLAT && s->searched[t]))
                continue;
            if (triangles[t].cap != RL_WALL ||
                rl_dot(rl_unit(rl_triangle_vector(&triangles[t])), normal) > cosine ||
                rl_triangle_is_flat(&triangles[t])) {
                s->region[t] = s->regions;
                s->members[s->count++] = t;
            }
        }
    }
    return rl_unit(sum);
}

/* By inverse iteration. */
rl_vec3 rl_axis_along_wall(rl_mat3 normals, rl_vec3 inward) {
    rl_mat3 cofactors;
    rl_vec3 axis = inward;
    rl_cofactors(&normals, &cofactors);
    for (int n = 0; n < AXIS_ITERATIONS; n++)
        axis = rl_unit(rl_apply(&cofactors, axis));
    const double cosine = rl_dot(axis, inward);
    return cosine > SQUARE || !(cosine > MOST_OBLIQUE) ? inward : axis;
}

static void complete(rl_cap *cap, rl_mat3 normals, double rim_length) {
    for (size_t i = 0; i < cap->rim.count; i++)
        cap->extent = rl_max(cap->extent, rl_norm(rl_sub(cap->rim.items[i].from, cap->centre)));
    cap->axis = rl_scale(-1, cap->normal);
    if (cap->kind != RL_ROUNDED_END)
        cap->axis = rl_axis_along_wall(normals, cap->axis);
    cap->sharp = cap->kind != RL_ROUNDED_END &&
                 rl_dot(cap->axis, rl_apply(&normals, cap->axis)) < SHARP * SHARP * rim_length;
}

/* Describes the region, and says whether it may be a cap: a flat one needs wall that falls away all
 * around it. */
static rl_status describe(const search *s, rl_cap_kind kind, rl_cap *cap, bool *is_cap) {
    const rl_mesh *mesh = s->mesh;
    const rl_triangle *triangles = mesh->surface->items;
    rl_vec3 vector = {{0}};
    for (int n = 0; n < s->count; n++)
        vector = rl_add(vector, rl_triangle_vector(&triangles[s->members[n]]));
    *cap = (rl_cap){.normal = rl_unit(vector), .area = rl_norm(vector), .kind = kind};
    rl_mat3 normals = {0};
    double length = 0, steepness = 0, shallow = 0, rising = 0;
    for (int n = 0; n < 3 * s->count; n++) {
        const int edge = 3 * s->members[n / 3] + n % 3, other = mesh->twin[edge];
        const rl_segment segment = {rl_mesh_point(mesh, edge),
                                    rl_mesh_point(mesh, rl_next_corner(edge))};
        cap->centre = rl_add_scaled(cap->centre,
                                    rl_dot(rl_triangle_vector(&triangles[edge / 3]), cap->normal) /
                                        (3 * cap->area),
                                    segment.from);
        if (s->region[other / 3] == s->region[edge / 3])
            continue;
        RL_TRY(RL_APPEND(cap->rim, segment));
        const double piece = rl_triangle_is_flat(&triangles[other / 3])
                                 ? 0
                                 : rl_norm(rl_sub(segment.to, segment.from));
        const double sine = -rl_dot(rl_away_from_edge(mesh, other), cap->normal);
        const rl_vec3 normal = rl_unit(rl_triangle_vector(&triangles[other / 3]));
        for (int k = 0; k < 3; k++)
            normals.row[k] = rl_add_scaled(normals.row[k], piece * normal.at[k], normal);
        length += piece;
        steepness += piece * sine;
        shallow += sine < SHALLOW ? piece : 0;
        rising += sine < RISING ? piece : 0;
    }
    *is_cap = cap->area > 0 && (kind != RL_FLAT_CAP ||
                                (s->count > 1 && steepness > RL_END_STEEPNESS * length &&
                                 shallow < MOST_SHALLOW * length && rising < MOST_RISING * length));
    if (*is_cap)
        complete(cap, normals, length);
    return RL_OK;
}

static rl_status start_search(const rl_mesh *mesh, int **memory, search *s) {
    const size_t count = mesh->surface->count;
    RL_TRY(RL_NEW(*memory, 4 * count));
    *s = (search){.mesh = mesh,
                  .region = *memory,
                  .cap_of = *memory + count,
                  .searched = *memory + 2 * count,
                  .members = *memory + 3 * count};
    return RL_OK;
}

rl_status rl_cap_describe(const rl_mesh *mesh, const rl_indices *triangles, rl_cap *cap) {
    RL_SCOPED int *region = NULL;
    *cap = (rl_cap){0};
    RL_TRY(RL_NEW(region, mesh->surface->count));
    for (size_t n = 0; n < triangles->count; n++)
        region[triangles->items[n]] = 1;
    const search s = {.mesh = mesh,
                      .region = region,
                      .members = triangles->items,
                      .count = (int)triangles->count};
    bool has_area = false;
    RL_TRY(describe(&s, RL_CUT, cap, &has_area)); /* which asks nothing of the wall around it */
    cap->kind = RL_FLAT_CAP;
    return RL_OK;
}

rl_status rl_flat_face_at(const rl_mesh *mesh, int triangle, rl_indices *face) {
    RL_SCOPED int *memory = NULL;
    search s;
    RL_TRY(start_search(mesh, &memory, &s));
    const rl_vec3 normal =
        grow(&s, triangle, rl_unit(rl_triangle_vector(&mesh->surface->items[triangle])), FLAT);
    double creased = 0, smooth = 0;
    for (int n = 0; n < 3 * s.count; n++) {
        const int edge = 3 * s.members[n / 3] + n % 3, other = mesh->twin[edge];
        if (s.region[other / 3])
            continue;
        const double length =
            rl_norm(rl_sub(rl_mesh_point(mesh, edge), rl_mesh_point(mesh, rl_next_corner(edge))));
        if (fabs(rl_dot(rl_away_from_edge(mesh, other), normal)) > RL_END_STEEPNESS)
            creased += length;
        else
            smooth += length;
    }
    face->count = 0;
    for (int n = 0; n < s.count && creased > 2 * smooth; n++)
        RL_TRY(RL_APPEND(*face, s.members[n]));
    return RL_OK;
}

/* By Cauchy's formula, the mean width of a convex outline is its perimeter over pi. */
bool rl_cap_is_convex(const rl_cap *cap) {
    enum { DIRECTIONS = 16 };
    if (cap->rim.count == 0)
        return false;
    const rl_mat3 frame = rl_cap_frame(cap);
    double perimeter = 0, hull = 0;
    for (int d = 0; d < DIRECTIONS; d++) {
        const rl_vec3 direction = rl_apply_transposed(
            &frame, rl_vec(0, cos(M_PI * d / DIRECTIONS), sin(M_PI * d / DIRECTIONS)));
        double low = 0, high = 0;
        for (const rl_segment *s = cap->rim.items; s < cap->rim.items + cap->rim.count; s++) {
            low = rl_min(rl_dot(rl_sub(s->from, cap->centre), direction), low);
            high = rl_max(rl_dot(rl_sub(s->from, cap->centre), direction), high);
            perimeter += fabs(rl_dot(rl_sub(s->to, s->from), direction)) / 2;
        }
        hull += high - low;
    }
    return hull > (cap->kind == RL_FLAT_CAP ? CONVEX : ROUGHLY_CONVEX) * perimeter;
}

/* Whether a vessel of about the cap's width lies behind it. Its centre is followed as it bends. */
static bool has_vessel_behind(const rl_bvh *tree, const rl_cap *cap) {
    enum { RAYS = 8, STATIONS = 3 };
    const double radius = sqrt(rl_cap_section(cap) / M_PI), reach = 2 * cap->extent;
    rl_vec3 step = rl_scale(DEPTH[cap->kind] * radius / STATIONS, cap->axis);
    rl_vec3 centre = rl_add_scaled(cap->centre, 0.1, step);
    for (int station = 0; station < STATIONS; station++) {
        if (isfinite(rl_bvh_first_hit(tree, centre, step, NULL)))
            return false;
        const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(rl_unit(step)));
        const rl_vec3 start = centre = rl_add(centre, step);
        double width = 0;
        for (int r = 0; r < RAYS; r++) {
            const rl_vec3 ray =
                rl_scale(reach, rl_apply_transposed(&frame, rl_vec(0, cos(2 * M_PI * r / RAYS),
                                                                   sin(2 * M_PI * r / RAYS))));
            const double fraction = rl_bvh_first_hit(tree, start, ray, NULL);
            if (!isfinite(fraction))
                return false;
            width += fraction * reach / RAYS;
            centre = rl_add_scaled(centre, 2 * fraction / RAYS, ray);
        }
        if (cap->kind == RL_ROUNDED_END && fabs(width / radius - WIDTH_BEHIND_DOME) > WIDTH_SPREAD)
            return false;
        step = rl_scale(rl_norm(step), rl_unit(rl_add(step, rl_sub(centre, start))));
    }
    return true;
}

static rl_status consider(search *s, int seed, rl_cap_kind kind, rl_caps *caps) {
    rl_vec3 normal = rl_unit(rl_triangle_vector(&s->mesh->surface->items[seed]));
    for (int round = 0; round < (kind == RL_ROUNDED_END ? 4 : 1); round++)
        normal = grow(s, seed, normal, kind == RL_ROUNDED_END ? DOME : FLAT);
    rl_cap cap;
    bool is_cap = false;
    rl_status status = describe(s, kind, &cap, &is_cap);
    cap.certain = is_cap && (kind == RL_OPEN_END ||
                             (cap.extent < LONGEST_SHAPE * rl_cap_radius(&cap) &&
                              rl_cap_is_convex(&cap) && has_vessel_behind(s->tree, &cap)));
    cap.required = cap.certain;
    is_cap = kind == RL_ROUNDED_END ? cap.certain : is_cap;
    for (int n = 0; n < s->count && is_cap; n++)
        is_cap = !s->cap_of[s->members[n]] || !caps->items[s->cap_of[s->members[n]] - 1].certain;
    if (status == RL_OK && is_cap) {
        for (int n = 0; n < s->count; n++)
            s->cap_of[s->members[n]] = (int)caps->count + 1;
        status = RL_APPEND(*caps, cap);
    }
    if (status != RL_OK || !is_cap)
        free(cap.rim.items);
    return status;
}

static rl_status consider_all(search *s, rl_cap_kind closed_kind, rl_caps *caps) {
    const rl_surface *surface = s->mesh->surface;
    for (size_t t = 0; t < surface->count; t++)
        s->searched[t] = s->cap_of[t] != 0;
    for (size_t t = 0; t < surface->count; t++)
        if (!s->searched[t] && !rl_triangle_is_flat(&surface->items[t]))
            RL_TRY(consider(s, (int)t, surface->items[t].cap != RL_WALL ? RL_OPEN_END : closed_kind,
                            caps));
    return RL_OK;
}

int rl_cap_number(const rl_caps *caps, const rl_cap *cap) {
    if (!cap->certain && !cap->suspect)
        return 0;
    int number = 1;
    for (const rl_cap *other = caps->items; other < caps->items + caps->count; other++)
        if (other->certain)
            number += !cap->certain || other < cap;
        else if (other->suspect)
            number += !cap->certain && other < cap;
    return number;
}

rl_status rl_caps_add(rl_caps *caps, rl_cap cap) {
    const rl_status status = RL_APPEND(*caps, cap);
    if (status != RL_OK)
        free(cap.rim.items);
    return status;
}

static int larger_first(const void *left, const void *right, void *context) {
    const rl_cap *caps = context;
    const int a = *(const int *)left, b = *(const int *)right;
    return caps[a].area != caps[b].area
               ? (caps[a].area < caps[b].area) - (caps[a].area > caps[b].area)
               : a - b;
}

rl_status rl_caps_sort(rl_surface *surface, rl_caps *caps) {
    RL_SCOPED int *order = NULL;
    RL_SCOPED int *place = NULL;
    RL_SCOPED rl_cap *unsorted = NULL;
    RL_TRY(RL_NEW(order, caps->count));
    RL_TRY(RL_NEW(place, caps->count));
    RL_TRY(RL_NEW(unsorted, caps->count));
    for (size_t c = 0; c < caps->count; c++) {
        order[c] = (int)c;
        unsorted[c] = caps->items[c];
    }
    qsort_r(order, caps->count, sizeof *order, larger_first, unsorted);
    for (size_t c = 0; c < caps->count; c++) {
        caps->items[c] = unsorted[order[c]];
        place[order[c]] = (int)c;
    }
    while (caps->count > 0 && !(caps->items[caps->count - 1].area > 0))
        free(caps->items[--caps->count].rim.items);
    for (rl_triangle *t = surface->items; t < surface->items + surface->count; t++)
        if (t->cap != RL_WALL)
            t->cap = (size_t)place[t->cap] < caps->count ? place[t->cap] : RL_WALL;
    return RL_OK;
}

/* While regions grow, only the triangles of open ends name a cap. */
static rl_status find(const rl_mesh *mesh, const rl_bvh *tree, rl_cap_kind closed_kind,
                      rl_caps *caps) {
    rl_surface *surface = mesh->surface;
    RL_SCOPED int *memory = NULL;
    search s;
    RL_TRY(start_search(mesh, &memory, &s));
    s.tree = tree;
    for (size_t t = 0; t < surface->count && closed_kind == RL_ROUNDED_END; t++) {
        const int cap = surface->items[t].cap;
        s.cap_of[t] = cap + 1;
        if (cap != RL_WALL && caps->items[cap].kind != RL_OPEN_END)
            surface->items[t].cap = RL_WALL;
    }
    RL_TRY(consider_all(&s, closed_kind, caps));
    for (size_t t = 0; t < surface->count; t++)
        surface->items[t].cap = s.cap_of[t] ? s.cap_of[t] - 1 : RL_WALL;
    return rl_caps_sort(surface, caps);
}

rl_status rl_caps_find(const rl_mesh *mesh, const rl_bvh *tree, rl_caps *caps) {
    return find(mesh, tree, RL_FLAT_CAP, caps);
}

rl_status rl_domes_find(rl_surface *surface, rl_caps *caps) {
    int certain = 0;
    for (size_t c = 0; c < caps->count; c++)
        certain += caps->items[c].certain;
    if (certain >= 2)
        return RL_OK;
    rl_mesh mesh = {.surface = surface};
    rl_bvh tree = {0};
    rl_status status = rl_bvh_build_indexed(surface, &tree);
    if (status == RL_OK)
        status = rl_mesh_link(&mesh);
    if (status == RL_OK)
        status = find(&mesh, &tree, RL_ROUNDED_END, caps);
    rl_bvh_free_indexed(&tree);
    rl_mesh_free(&mesh);
    return status;
}
