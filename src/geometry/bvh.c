#include "geometry/bvh.h"

#include "base/random.h"

enum { LEAF_SIZE = 4, DEEPEST = 64 };

typedef struct {
    size_t box, first, count;
} branch;

static branch child(branch parent, size_t side) {
    const size_t half = parent.count / 2;
    return (branch){.box = 2 * parent.box + 1 + side,
                    .first = parent.first + side * half,
                    .count = side ? parent.count - half : half};
}

static double centre_along(const rl_triangle *triangle, int axis) {
    return triangle->corner[0].at[axis] + triangle->corner[1].at[axis] +
           triangle->corner[2].at[axis];
}

/* The order of a wall's triangles is part of a checkpoint, and fixes its pivots. Where the order is
 * free, chance guards against rings of triangles, on which the middle one is a poor pivot. */
typedef enum { MIDDLE_PIVOT, CHANCE_PIVOT } pivoting;

/* Quickselect: leaves the lower half of the centres first. */
static void split_at_median(rl_triangle *triangles, size_t count, int axis, pivoting rule) {
    const ptrdiff_t median = (ptrdiff_t)(count / 2);
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        ptrdiff_t chosen = median;
        if (rule == CHANCE_PIVOT)
            chosen = low + (ptrdiff_t)(rl_hash((uint64_t)low, (uint64_t)high << 32) %
                                       (uint64_t)(high - low + 1));
        const double pivot = centre_along(&triangles[chosen], axis);
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (centre_along(&triangles[i], axis) < pivot)
                i++;
            while (centre_along(&triangles[j], axis) > pivot)
                j--;
            if (i <= j) {
                const rl_triangle kept = triangles[i];
                triangles[i++] = triangles[j];
                triangles[j--] = kept;
            }
        }
        low = j < median ? i : low;
        high = median < i ? j : high;
    }
}

static void build_branch(rl_bvh *tree, branch at, pivoting rule) {
    const rl_surface part = {tree->triangles + at.first, at.count, 0};
    tree->boxes[at.box] = rl_surface_box(&part);
    if (at.count <= LEAF_SIZE)
        return;
    rl_box centres = rl_box_empty();
    for (const rl_triangle *t = part.items; t < part.items + part.count; t++)
        rl_box_include(&centres,
                       rl_vec(centre_along(t, 0), centre_along(t, 1), centre_along(t, 2)));
    const rl_vec3 size = rl_sub(centres.high, centres.low);
    int axis = 0;
    while (size.at[axis] < rl_largest(size))
        axis++;
    split_at_median(part.items, part.count, axis, rule);
    build_branch(tree, child(at, 0), rule);
    build_branch(tree, child(at, 1), rule);
}

static rl_status build(rl_triangle *triangles, size_t count, pivoting rule, rl_bvh *tree) {
    size_t leaves = 1;
    while (leaves * LEAF_SIZE < count)
        leaves *= 2;
    *tree = (rl_bvh){.triangles = triangles, .count = count};
    RL_TRY(RL_NEW(tree->boxes, 2 * leaves));
    build_branch(tree, (branch){.count = count}, rule);
    return RL_OK;
}

rl_status rl_bvh_build(rl_triangle *triangles, size_t count, rl_bvh *tree) {
    return build(triangles, count, MIDDLE_PIVOT, tree);
}

void rl_bvh_free(rl_bvh *tree) {
    free(tree->boxes);
    tree->boxes = NULL;
}

rl_status rl_bvh_build_indexed(const rl_surface *surface, rl_bvh *tree) {
    *tree = (rl_bvh){0};
    RL_TRY(RL_NEW(tree->triangles, surface->count));
    for (size_t t = 0; t < surface->count; t++) {
        tree->triangles[t] = surface->items[t];
        tree->triangles[t].patch = (int)t;
    }
    return build(tree->triangles, surface->count, CHANCE_PIVOT, tree);
}

void rl_bvh_free_indexed(rl_bvh *tree) {
    free(tree->triangles);
    free(tree->boxes);
    *tree = (rl_bvh){0};
}

/* Visits the leaves whose boxes meet a region. */
typedef struct {
    const rl_bvh *tree;
    rl_box region;
    branch stack[DEEPEST];
    int depth;
} walk;

static void start_walk(walk *w, const rl_bvh *tree, rl_box region) {
    w->tree = tree;
    w->region = region;
    w->stack[0] = (branch){.count = tree->count};
    w->depth = 1;
}

static bool next_leaf(walk *w, branch *leaf) {
    while (w->depth > 0) {
        *leaf = w->stack[--w->depth];
        const rl_box *box = &w->tree->boxes[leaf->box];
        if (rl_smallest(rl_sub(box->high, w->region.low)) < 0 ||
            rl_smallest(rl_sub(w->region.high, box->low)) < 0)
            continue;
        if (leaf->count <= LEAF_SIZE)
            return true;
        w->stack[w->depth++] = child(*leaf, 0);
        w->stack[w->depth++] = child(*leaf, 1);
    }
    return false;
}

/* The side of the edge a-b on which the x axis passes, exactly. On the edge, the axis counts as
 * moved by a trifle in y and by a far smaller one in z. */
static int side_of_edge(rl_vec3 a, rl_vec3 b, double *area) {
    const double left = a.y * b.z, right = a.z * b.y;
    *area = left != right ? left - right : fma(a.y, b.z, -left) - fma(a.z, b.y, -right);
    const double tie = a.z != b.z ? a.z - b.z : b.y - a.y;
    const double sign = *area != 0 ? *area : tie;
    return (sign > 0) - (sign < 0);
}

/* The sign of the normal's x, or 0 if the line misses. */
static int line_crosses(const rl_triangle *triangle, double y, double z, double *x) {
    rl_vec3 p[3], weight;
    for (int c = 0; c < 3; c++)
        p[c] = rl_sub(triangle->corner[c], rl_vec(0, y, z));
    int sides = 0;
    for (int c = 0; c < 3; c++)
        sides += side_of_edge(p[(c + 1) % 3], p[(c + 2) % 3], &weight.at[c]);
    if (abs(sides) != 3)
        return 0;
    *x = rl_dot(weight, rl_vec(p[0].x, p[1].x, p[2].x)) / (weight.x + weight.y + weight.z);
    return sides / 3;
}

rl_status rl_bvh_crossings(const rl_bvh *tree, double y, double z, rl_crossings *crossings) {
    walk w;
    start_walk(&w, tree, (rl_box){rl_vec(-HUGE_VAL, y, z), rl_vec(HUGE_VAL, y, z)});
    for (branch leaf; next_leaf(&w, &leaf);)
        for (size_t t = leaf.first; t < leaf.first + leaf.count; t++) {
            double x;
            if (line_crosses(&tree->triangles[t], y, z, &x))
                RL_TRY(RL_APPEND(*crossings, x));
        }
    return RL_OK;
}

rl_status rl_bvh_piercings(const rl_bvh *tree, double y, double z, rl_piercings *piercings) {
    walk w;
    start_walk(&w, tree, (rl_box){rl_vec(-HUGE_VAL, y, z), rl_vec(HUGE_VAL, y, z)});
    piercings->count = 0;
    for (branch leaf; next_leaf(&w, &leaf);)
        for (size_t t = leaf.first; t < leaf.first + leaf.count; t++) {
            rl_piercing found = {.triangle = &tree->triangles[t]};
            found.facing = line_crosses(found.triangle, y, z, &found.x);
            if (found.facing)
                RL_TRY(RL_APPEND(*piercings, found));
        }
    return RL_OK;
}

rl_status rl_bvh_encloses(const rl_bvh *tree, rl_vec3 point, bool *inside) {
    rl_crossings line = {0};
    const rl_status status = rl_bvh_crossings(tree, point.y, point.z, &line);
    *inside = false;
    for (size_t i = 0; i < line.count; i++)
        *inside ^= line.items[i] < point.x;
    free(line.items);
    return status;
}

typedef struct {
    const rl_bvh *tree;
    double margin;
    rl_pair_visitor *visit;
    void *context;
} pairing;

static inline bool boxes_meet(const rl_box *a, const rl_box *b, double margin) {
    return rl_largest(rl_sub(a->low, b->high)) <= margin &&
           rl_largest(rl_sub(b->low, a->high)) <= margin;
}

static inline rl_box box_of(const rl_triangle *triangle) {
    rl_box box = {triangle->corner[0], triangle->corner[0]};
    rl_box_include(&box, triangle->corner[1]);
    rl_box_include(&box, triangle->corner[2]);
    return box;
}

static rl_status pair_leaves(const pairing *p, branch a, branch b) {
    const rl_triangle *first = p->tree->triangles + a.first, *second = p->tree->triangles + b.first;
    rl_box boxes[LEAF_SIZE];
    for (size_t j = 0; j < b.count; j++)
        boxes[j] = box_of(&second[j]);
    for (size_t i = 0; i < a.count; i++) {
        const rl_box box = box_of(&first[i]);
        for (size_t j = a.box == b.box ? i + 1 : 0; j < b.count; j++)
            if (boxes_meet(&box, &boxes[j], p->margin))
                RL_TRY(p->visit(p->context, &first[i], &second[j]));
    }
    return RL_OK;
}

static rl_status pair_branches(const pairing *p, branch a, branch b) {
    if (!boxes_meet(&p->tree->boxes[a.box], &p->tree->boxes[b.box], p->margin))
        return RL_OK;
    if (a.count <= LEAF_SIZE && b.count <= LEAF_SIZE)
        return pair_leaves(p, a, b);
    if (a.box == b.box) {
        RL_TRY(pair_branches(p, child(a, 0), child(a, 0)));
        RL_TRY(pair_branches(p, child(a, 0), child(a, 1)));
        return pair_branches(p, child(a, 1), child(a, 1));
    }
    const branch larger = a.count < b.count ? b : a, smaller = a.count < b.count ? a : b;
    RL_TRY(pair_branches(p, child(larger, 0), smaller));
    return pair_branches(p, child(larger, 1), smaller);
}

rl_status rl_bvh_pairs(const rl_bvh *tree, double margin, rl_pair_visitor *visit, void *context) {
    const branch root = {.count = tree->count};
    return pair_branches(
        &(pairing){.tree = tree, .margin = margin, .visit = visit, .context = context}, root, root);
}

/* Lets a segment that ends on a triangle, or passes through its edge, count as a hit. */
static const double SLACK = 1e-6;

/* Moeller and Trumbore (1997). */
static double segment_hit(const rl_triangle *triangle, rl_vec3 start, rl_vec3 step) {
    const rl_vec3 first = rl_sub(triangle->corner[1], triangle->corner[0]);
    const rl_vec3 second = rl_sub(triangle->corner[2], triangle->corner[0]);
    const rl_vec3 offset = rl_sub(start, triangle->corner[0]);
    const rl_vec3 p = rl_cross(step, second), q = rl_cross(offset, first);
    const double volume = rl_dot(first, p);
    if (volume == 0)
        return HUGE_VAL;
    const double u = rl_dot(offset, p) / volume, v = rl_dot(step, q) / volume,
                 t = rl_dot(second, q) / volume;
    const bool hit =
        u >= -SLACK && v >= -SLACK && u + v <= 1 + SLACK && t >= -SLACK && t <= 1 + SLACK;
    return hit ? rl_clamp(t, 0, 1) : HUGE_VAL;
}

double rl_bvh_first_hit(const rl_bvh *tree, rl_vec3 start, rl_vec3 step, const rl_triangle **hit) {
    rl_box region = rl_box_empty();
    rl_box_include(&region, rl_add_scaled(start, -SLACK, step));
    rl_box_include(&region, rl_add_scaled(start, 1 + SLACK, step));
    double first = HUGE_VAL;
    walk w;
    start_walk(&w, tree, region);
    for (branch leaf; next_leaf(&w, &leaf);)
        for (size_t t = leaf.first; t < leaf.first + leaf.count; t++) {
            const double fraction = segment_hit(&tree->triangles[t], start, step);
            if (hit && fraction < first)
                *hit = &tree->triangles[t];
            first = rl_min(first, fraction);
        }
    return first;
}

static bool segment_meets_box(const rl_box *box, rl_vec3 start, rl_vec3 step) {
    double enters = 0, leaves = 1;
    for (int k = 0; k < 3; k++) {
        const double low = box->low.at[k] - start.at[k], high = box->high.at[k] - start.at[k];
        if (step.at[k] != 0) {
            enters = rl_max(enters, rl_min(low / step.at[k], high / step.at[k]));
            leaves = rl_min(leaves, rl_max(low / step.at[k], high / step.at[k]));
        } else if (low > 0 || high < 0) {
            return false;
        }
    }
    return enters <= leaves + SLACK;
}

static bool branch_blocks(const rl_bvh *tree, branch at, rl_vec3 start, rl_vec3 step) {
    if (!segment_meets_box(&tree->boxes[at.box], start, step))
        return false;
    if (at.count > LEAF_SIZE)
        return branch_blocks(tree, child(at, 0), start, step) ||
               branch_blocks(tree, child(at, 1), start, step);
    for (size_t t = at.first; t < at.first + at.count; t++)
        if (isfinite(segment_hit(&tree->triangles[t], start, step)))
            return true;
    return false;
}

bool rl_bvh_blocks(const rl_bvh *tree, rl_vec3 start, rl_vec3 step) {
    return branch_blocks(tree, (branch){.count = tree->count}, start, step);
}

static double triangle_distance_squared(const rl_triangle *triangle, rl_vec3 point) {
    const rl_vec3 *p = triangle->corner;
    const rl_vec3 normal = rl_cross(rl_sub(p[1], p[0]), rl_sub(p[2], p[0]));
    double nearest = HUGE_VAL;
    for (int c = 0; c < 3; c++) {
        const rl_vec3 edge = rl_sub(p[(c + 1) % 3], p[c]), offset = rl_sub(point, p[c]);
        if (rl_dot(rl_cross(edge, offset), normal) > 0)
            continue; /* on the inner side of this edge */
        const double along = rl_clamp(rl_dot(offset, edge) / rl_dot(edge, edge), 0, 1);
        const rl_vec3 apart = rl_add_scaled(offset, -along, edge);
        nearest = rl_min(nearest, rl_dot(apart, apart));
    }
    if (nearest < HUGE_VAL)
        return nearest;
    return rl_square(rl_dot(rl_sub(point, p[0]), normal)) / rl_dot(normal, normal);
}

static double box_distance_squared(const rl_box *box, rl_vec3 point) {
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += rl_square(point.at[k] - rl_clamp(point.at[k], box->low.at[k], box->high.at[k]));
    return sum;
}

typedef struct {
    double squared;
    const rl_triangle *triangle;
} candidate;

static void find_nearest(const rl_bvh *tree, branch at, rl_vec3 point, candidate *best) {
    if (at.count <= LEAF_SIZE) {
        for (size_t t = at.first; t < at.first + at.count; t++) {
            const double squared = triangle_distance_squared(&tree->triangles[t], point);
            if (squared < best->squared)
                *best = (candidate){squared, &tree->triangles[t]};
        }
        return;
    }
    const double apart[2] = {box_distance_squared(&tree->boxes[child(at, 0).box], point),
                             box_distance_squared(&tree->boxes[child(at, 1).box], point)};
    const size_t nearer = apart[1] < apart[0];
    if (apart[nearer] < best->squared)
        find_nearest(tree, child(at, nearer), point, best);
    if (apart[1 - nearer] < best->squared)
        find_nearest(tree, child(at, 1 - nearer), point, best);
}

double rl_bvh_distance(const rl_bvh *tree, rl_vec3 point, double limit) {
    candidate best = {.squared = limit * limit};
    find_nearest(tree, (branch){.count = tree->count}, point, &best);
    return sqrt(best.squared);
}

const rl_triangle *rl_bvh_nearest(const rl_bvh *tree, rl_vec3 point, double *distance) {
    candidate best = {.squared = HUGE_VAL};
    find_nearest(tree, (branch){.count = tree->count}, point, &best);
    *distance = sqrt(best.squared);
    return best.triangle;
}
