/* The shells are swollen, and cut where they cross. The seams divide them into regions, and a
 * region is kept if it has fluid on one side only. What is kept must be closed: if rounding has
 * spoilt that, all is done again with another shake. */
#include "geometry/solids/union.h"

#include "geometry/solids/crossings.h"
#include "geometry/solids/nesting.h"
#include "geometry/solids/sets.h"
#include "geometry/solids/slivers.h"
#include "geometry/solids/swelling.h"

enum { ATTEMPTS = 5, OUTSIDE = -1 };

/* In grains: the shortest edge that is kept; how far a seam may lie from where the swelling put it;
 * and the width of a region that is more than a line of contact. */
static const double THIN = 4, REACH = 60, WIDE = 40;

typedef struct {
    double area, perimeter, largest;
    int sample;  /* its largest piece */
    int facing;  /* 1 to keep it as its shell faces, -1 to turn it, 0 to drop it */
    bool merged; /* it lies in a shell of its own level */
} region;

typedef struct {
    const rl_shells *shells;
    bool self_overlap;
    int *vertex;
    rl_bvh tree;
    rl_cutting cut;
    rl_surface pieces; /* swollen */
    rl_mesh mesh;      /* of the pieces; then of the skin */
    int *sets;         /* of pieces; the first of each stands for its region */
    region *regions;
    rl_windings at;
} attempt;

static int shell_of(const attempt *a, int piece) {
    return a->shells->of_triangle[a->cut.parents.items[piece]];
}

/* Winds each piece out of its shell. */
static rl_status link_pieces(attempt *a) {
    const size_t count = a->cut.parents.count;
    RL_TRY(RL_RESERVE(a->pieces, count));
    RL_TRY(RL_NEW(a->mesh.vertex, 3 * count));
    for (size_t p = 0; p < count; p++) {
        const int parent = a->cut.parents.items[p];
        a->pieces.items[p] = a->shells->mesh->surface->items[parent];
        for (size_t c = 0; c < 3; c++) {
            const int point =
                a->cut.corners.items[3 * p + (a->shells->sense[parent] > 0 ? c : 2 - c)];
            a->mesh.vertex[3 * p + c] = point;
            a->pieces.items[p].corner[c] = a->cut.points.items[point].moved;
        }
    }
    a->pieces.count = count;
    a->mesh.surface = &a->pieces;
    return rl_mesh_link_numbered(&a->mesh);
}

/* Four pieces meet at a seam. */
static rl_status find_regions(attempt *a) {
    const rl_mesh *mesh = &a->mesh;
    RL_TRY(rl_sets_create(a->pieces.count, &a->sets));
    RL_TRY(RL_NEW(a->regions, a->pieces.count));
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        if (rl_mesh_across(mesh, edge) > edge)
            rl_sets_join(a->sets, edge / 3, mesh->twin[edge] / 3);
    for (int p = 0; p < (int)a->pieces.count; p++) {
        region *r = &a->regions[rl_set_of(a->sets, p)];
        const double area = rl_triangle_area(&a->pieces.items[p]);
        r->area += area;
        if (area >= r->largest) {
            r->largest = area;
            r->sample = p;
        }
        for (int edge = 3 * p; edge < 3 * p + 3; edge++)
            if (rl_mesh_across(mesh, edge) < 0)
                r->perimeter += rl_norm(
                    rl_sub(rl_mesh_point(mesh, edge), rl_mesh_point(mesh, rl_next_corner(edge))));
    }
    return RL_OK;
}

/* The deepest level among the shells around the point in hand. It is fluid if that is even. */
static int level_there(const attempt *a) {
    int level = OUTSIDE;
    for (size_t m = 0; m < a->at.met.count; m++)
        if (a->at.winding[a->at.met.items[m]] > 0)
            level = rl_imax(level, a->shells->each.items[a->at.met.items[m]].level);
    return level;
}

static rl_status judge_region(attempt *a, region *r) {
    const int parent = a->cut.parents.items[r->sample], shell = shell_of(a, r->sample);
    const rl_triangle whole = {.corner = {rl_cutting_corner(&a->cut, parent, 0)->moved,
                                          rl_cutting_corner(&a->cut, parent, 1)->moved,
                                          rl_cutting_corner(&a->cut, parent, 2)->moved}};
    RL_TRY(rl_windings_at(a->shells, &a->tree, rl_triangle_centre(&a->pieces.items[r->sample]),
                          parent, &a->at));
    if (a->shells->sense[parent] * rl_triangle_vector(&whole).x > 0)
        rl_windings_add(&a->at, shell, -1); /* the line came from behind it */
    const int in_front = level_there(a);
    r->merged = in_front == a->shells->each.items[shell].level &&
                (a->self_overlap || a->at.winding[shell] <= 0);
    rl_windings_add(&a->at, shell, 1);
    r->facing = (level_there(a) % 2 == 0) - (in_front % 2 == 0);
    return RL_OK;
}

static const region *region_of(const attempt *a, int piece) {
    return &a->regions[rl_set_of(a->sets, piece)];
}

/* Along every edge, as many kept pieces must run one way as the other. */
static void check_closed(attempt *a) {
    const rl_mesh *mesh = &a->mesh;
    for (int edge = 0; edge < rl_mesh_corners(mesh) && !a->cut.unsound; edge++) {
        int balance = region_of(a, edge / 3)->facing;
        for (int other = mesh->twin[edge]; other != edge; other = mesh->twin[other])
            balance += (mesh->vertex[other] == mesh->vertex[edge] ? 1 : -1) *
                       region_of(a, other / 3)->facing;
        if (balance != 0)
            rl_cutting_fail(&a->cut, a->cut.points.items[mesh->vertex[edge]].place);
    }
}

static rl_vec3 place_of(const attempt *a, int piece) {
    rl_vec3 centre = {{0}};
    for (int corner = 3 * piece; corner < 3 * piece + 3; corner++)
        centre = rl_add_scaled(centre, 1.0 / 3, a->cut.points.items[a->mesh.vertex[corner]].place);
    return centre;
}

/* Counts the shells that lose more than a line of contact. */
static rl_status count_losses(const attempt *a, rl_diagnosis *diagnosis, bool *any) {
    RL_SCOPED bool *counted = NULL;
    RL_TRY(RL_NEW(counted, 2 * a->shells->each.count));
    for (int p = 0; p < (int)a->pieces.count; p++) {
        const region *r = &a->regions[p];
        if (a->sets[p] != p || r->facing != 0 || r->area <= WIDE * a->shells->grain * r->perimeter)
            continue;
        const int shell = shell_of(a, p);
        if ((r->merged || a->shells->each.items[shell].level % 2 == 1) &&
            !counted[2 * shell + r->merged]) {
            counted[2 * shell + r->merged] = *any = true;
            rl_count_defect(diagnosis, r->merged ? RL_OVERLAP : RL_SOLID_IN_WALL,
                            place_of(a, r->sample));
        }
    }
    return RL_OK;
}

/* What peeps out of an open end that is mostly buried is a gap in the wall, and no opening. */
static rl_status close_buried_ends(attempt *a, rl_diagnosis *diagnosis) {
    int ends = 0;
    for (size_t p = 0; p < a->pieces.count; p++)
        ends = rl_imax(ends, a->pieces.items[p].cap + 1);
    RL_SCOPED double *excess = NULL; /* of each end's buried area over the rest */
    RL_SCOPED bool *counted = NULL;
    RL_TRY(RL_NEW(excess, ends));
    RL_TRY(RL_NEW(counted, ends));
    for (int p = 0; p < (int)a->pieces.count; p++)
        if (a->pieces.items[p].cap != RL_WALL)
            excess[a->pieces.items[p].cap] +=
                (region_of(a, p)->merged ? 1 : -1) * rl_triangle_area(&a->pieces.items[p]);
    for (int p = 0; p < (int)a->pieces.count; p++) {
        rl_triangle *piece = &a->pieces.items[p];
        const region *r = region_of(a, p);
        if (piece->cap == RL_WALL || r->facing == 0 || excess[piece->cap] <= 0)
            continue;
        if (!counted[piece->cap] && rl_triangle_area(piece) > rl_square(REACH * a->shells->grain) &&
            !rl_triangle_is_flat(piece)) {
            counted[piece->cap] = true;
            rl_count_defect(diagnosis, RL_PEEPING_END, place_of(a, p));
        }
        piece->cap = RL_WALL;
    }
    return RL_OK;
}

static rl_status make_skin(attempt *a, rl_surface *skin, rl_diagnosis *diagnosis) {
    const rl_shells *shells = a->shells;
    int *vertex = a->mesh.vertex;
    for (int p = 0, counted = -1; p < (int)a->pieces.count; p++) {
        const int facing = region_of(a, p)->facing, parent = a->cut.parents.items[p];
        const int corners[3] = {vertex[3 * (size_t)p], vertex[3 * p + 1], vertex[3 * p + 2]};
        if (facing == 0)
            continue;
        if (facing != shells->sense[parent] && parent != counted &&
            (size_t)parent < shells->from_file) {
            counted = parent;
            rl_count_defect(diagnosis, RL_REVERSED, shells->mesh->surface->items[parent].corner[0]);
        }
        for (size_t c = 0; c < 3; c++)
            vertex[3 * skin->count + c] = corners[facing > 0 ? c : 2 - c];
        RL_TRY(RL_APPEND(*skin, a->pieces.items[p]));
    }
    a->mesh.surface = skin;
    RL_TRY(rl_slivers_remove(&a->mesh, &a->cut, THIN * shells->grain));
    for (size_t t = 0; t < shells->mesh->surface->count; t++)
        if (a->vertex[3 * t] < 0)
            RL_TRY(RL_APPEND(*skin, shells->mesh->surface->items[t]));
    return RL_OK;
}

static rl_status try_to_unite(attempt *a, int seed, rl_surface *skin, rl_diagnosis *diagnosis) {
    RL_TRY(RL_NEW(a->vertex, rl_mesh_corners(a->shells->mesh)));
    a->cut = (rl_cutting){.vertex = a->vertex, .tree = &a->tree, .reach = REACH * a->shells->grain};
    RL_TRY(rl_shells_swell(a->shells, seed, a->vertex, &a->cut, &a->tree));
    RL_TRY(rl_cutting_run(&a->cut));
    if (a->cut.unsound)
        return RL_OK;
    RL_TRY(link_pieces(a));
    RL_TRY(find_regions(a));
    for (int p = 0; p < (int)a->pieces.count; p++)
        if (a->sets[p] == p)
            RL_TRY(judge_region(a, &a->regions[p]));
    check_closed(a);
    bool changes = false;
    if (!a->cut.unsound)
        RL_TRY(count_losses(a, diagnosis, &changes));
    if (!changes)
        return RL_OK;
    RL_TRY(close_buried_ends(a, diagnosis));
    return make_skin(a, skin, diagnosis);
}

static void free_attempt(attempt *a) {
    free(a->vertex);
    rl_bvh_free_indexed(&a->tree);
    rl_cutting_free(&a->cut);
    free(a->pieces.items);
    rl_mesh_free(&a->mesh);
    free(a->sets);
    free(a->regions);
    rl_windings_free(&a->at);
}

static rl_status refuse(rl_vec3 place) {
    return RL_ERROR(RL_BAD_INPUT,
                    "its solids overlap, and cannot be united soundly near (%.6g, %.6g, %.6g), in "
                    "metres if a unit is given: repair and unite them in a mesh or CAD program",
                    place.x, place.y, place.z);
}

rl_status rl_shells_unite(rl_shells *shells, rl_hints hints, rl_surface *skin,
                          rl_diagnosis *diagnosis) {
    const bool is_irregular =
        diagnosis->defects[RL_FOLDED].count > 0 || diagnosis->defects[RL_NON_MANIFOLD].count > 0;
    bool self_overlap = false, crossing;
    const rl_shell *twisted = NULL;
    for (size_t s = 0; s < shells->each.count; s++) {
        rl_shell *shell = &shells->each.items[s];
        if (shell->twisted && shell->touches)
            twisted = shell;
        else if (shell->twisted)
            shell->scrap = true; /* and so it is left as it is */
        else if (is_irregular && !self_overlap && !shell->scrap &&
                 !rl_shell_is_speck(shells, shell))
            RL_TRY(rl_shell_overlaps_itself(shells, (int)s, &self_overlap));
    }
    if (!shells->any_touch && !self_overlap)
        return RL_OK;
    RL_TRY(rl_shells_set_levels(shells, hints, &crossing));
    if (twisted)
        return crossing ? refuse(rl_scale(0.5, rl_add(twisted->box.low, twisted->box.high)))
                        : RL_OK;
    for (int seed = 0;; seed++) {
        attempt a = {.shells = shells, .self_overlap = self_overlap};
        const rl_status status = try_to_unite(&a, seed, skin, diagnosis);
        free_attempt(&a);
        if (status != RL_OK || !a.cut.unsound)
            return status;
        if (seed + 1 == ATTEMPTS)
            return shells->any_touch ? refuse(a.cut.trouble) : RL_OK;
    }
}
