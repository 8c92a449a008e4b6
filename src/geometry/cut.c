#include "geometry/cut.h"

#include "geometry/caps.h"

/* As a share of the surface's size: the gap between the two sides, and what a plane gives way by to
 * pass no vertex closer than that. */
static const double HAIR = 1e-7;

typedef struct {
    rl_segment segment;
    int triangle;
    int outline; /* from 1 */
} crossing;

typedef struct {
    rl_surface *surface;
    rl_cutting_plane plane;
    double hair;
    RL_LIST(crossing) crossings;
    RL_LIST(rl_cap) outlines; /* of negative area around a solid */
} cutter;

static void avoid_vertices(cutter *c) {
    enum { TRIES = 16 };
    for (int attempt = 0; attempt < TRIES; attempt++) {
        double nearest = HUGE_VAL;
        for (size_t n = 0; n < 3 * c->surface->count; n++)
            nearest = rl_min(fabs(rl_height_over(c->plane, c->surface->items[n / 3].corner[n % 3])),
                             nearest);
        if (nearest > 2 * c->hair)
            return;
        c->plane.point = rl_add_scaled(c->plane.point, -5 * c->hair, c->plane.normal);
    }
}

static int compare_points(rl_vec3 a, rl_vec3 b) {
    for (int k = 0; k < 3; k++)
        if (a.at[k] != b.at[k])
            return a.at[k] < b.at[k] ? -1 : 1;
    return 0;
}

static int by_start(const void *left, const void *right) {
    const crossing *a = left, *b = right;
    const int order = compare_points(a->segment.from, b->segment.from);
    return order ? order : a->triangle - b->triangle;
}

/* A crossing that starts at the point and is in no outline yet, or null. */
static crossing *starting_at(const cutter *c, rl_vec3 point) {
    size_t low = 0, high = c->crossings.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (compare_points(c->crossings.items[middle].segment.from, point) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (crossing *x = c->crossings.items + low;
         x < c->crossings.items + c->crossings.count && compare_points(x->segment.from, point) == 0;
         x++)
        if (!x->outline)
            return x;
    return NULL;
}

static void fit_to_rim(rl_cap *cap, rl_cutting_plane plane) {
    rl_section_sums sums = {0};
    for (size_t n = 0; n < cap->rim.count; n++)
        rl_section_add(&sums, plane, cap->rim.items[n]);
    cap->normal = plane.normal;
    cap->axis = rl_scale(-1, plane.normal);
    cap->area = sums.area;
    cap->centre = sums.area != 0 ? rl_section_centre(&sums, plane) : plane.point;
    for (size_t n = 0; n < cap->rim.count; n++)
        cap->extent = rl_max(rl_norm(rl_sub(cap->rim.items[n].from, cap->centre)), cap->extent);
}

static rl_status trace_outlines(cutter *c) {
    for (size_t t = 0; t < c->surface->count; t++) {
        const rl_triangle *triangle = &c->surface->items[t];
        const rl_vec3 heights = rl_corner_heights(c->plane, triangle);
        if (rl_straddles(heights))
            RL_TRY(RL_APPEND(
                c->crossings,
                (crossing){.segment = rl_crossing_segment(triangle, heights), .triangle = (int)t}));
    }
    if (c->crossings.count > 0)
        qsort(c->crossings.items, c->crossings.count, sizeof(crossing), by_start);
    for (size_t first = 0; first < c->crossings.count; first++) {
        if (c->crossings.items[first].outline)
            continue;
        RL_TRY(RL_APPEND(c->outlines, (rl_cap){0}));
        rl_cap *outline = &c->outlines.items[c->outlines.count - 1];
        crossing *x = &c->crossings.items[first];
        do {
            x->outline = (int)c->outlines.count;
            RL_TRY(RL_APPEND(outline->rim, x->segment));
            x = starting_at(c, x->segment.to);
        } while (x);
        fit_to_rim(outline, c->plane);
    }
    return RL_OK;
}

/* The innermost outline of fluid around the plane's point, or else the nearest; or null. */
static const rl_cap *choose_outline(const cutter *c) {
    const rl_cap *best = NULL;
    double nearest = HUGE_VAL;
    for (size_t n = 0; n < c->outlines.count; n++) {
        const rl_cap *o = &c->outlines.items[n];
        if (o->area <= 0 || rl_norm(rl_sub(o->centre, c->plane.point)) > RL_NEAR * o->extent)
            continue;
        const double distance = rl_max(rl_cap_beside(o, c->plane.point), 0);
        if (!best || distance < nearest || (distance == nearest && o->area < best->area)) {
            best = o;
            nearest = distance;
        }
    }
    return best;
}

/* Keeps the crossings of an outline and of the solids within it. */
static rl_status keep_section(cutter *c, const rl_cap *outer) {
    RL_SCOPED bool *within = NULL;
    RL_TRY(RL_NEW(within, c->outlines.count));
    for (size_t n = 0; n < c->outlines.count; n++) {
        const rl_cap *o = &c->outlines.items[n];
        within[n] = o == outer || (o->area < 0 && rl_cap_beside(outer, o->rim.items[0].from) < 0);
    }
    size_t kept = 0;
    for (size_t n = 0; n < c->crossings.count; n++)
        if (within[c->crossings.items[n].outline - 1])
            c->crossings.items[kept++] = c->crossings.items[n];
    c->crossings.count = kept;
    return RL_OK;
}

static rl_status describe_section(const cutter *c, rl_cap *cap) {
    rl_mat3 normals = {0};
    for (const crossing *x = c->crossings.items; x < c->crossings.items + c->crossings.count; x++) {
        const rl_vec3 normal = rl_unit(rl_triangle_vector(&c->surface->items[x->triangle]));
        const double length = rl_norm(rl_sub(x->segment.to, x->segment.from));
        for (int k = 0; k < 3; k++)
            normals.row[k] = rl_add_scaled(normals.row[k], length * normal.at[k], normal);
        RL_TRY(RL_APPEND(cap->rim, x->segment));
    }
    fit_to_rim(cap, c->plane);
    cap->axis = rl_axis_along_wall(normals, cap->axis);
    return RL_OK;
}

/* As much of the stub as stays clear of the rest of the surface. */
static double room_for_stub(const cutter *c, const rl_cut *cut, const rl_cap *cap) {
    const double margin = 0.1; /* in radii: a point nearer to the rim is the vessel's own wall */
    double room = cut->stub;
    for (const rl_triangle *t = c->surface->items; t < c->surface->items + c->surface->count; t++)
        for (int n = 0; n < 3 && t->cap != cut->replaced; n++) {
            const double height = rl_height_over(c->plane, t->corner[n]);
            if (height > 0 && height < room &&
                rl_norm(rl_sub(t->corner[n], cap->centre)) < cap->extent + height &&
                rl_smallest(rl_corner_heights(c->plane, t)) > 0 &&
                rl_cap_beside(cap, t->corner[n]) < -margin * rl_cap_radius(cap))
                room = height / 2;
        }
    return room;
}

static rl_status add_fan(rl_surface *surface, rl_triangle like, const rl_vec3 *points, int count) {
    for (int n = 2; n < count; n++)
        RL_TRY(RL_APPEND(*surface, (rl_triangle){.corner = {points[0], points[n - 1], points[n]},
                                                 .cap = like.cap,
                                                 .patch = like.patch}));
    return RL_OK;
}

/* Puts a triangle's parts on the two sides in its place, with their shares of the stub and caps. */
static rl_status split(const cutter *c, const rl_cut *cut, const crossing *x, rl_vec3 centre,
                       double stub) {
    rl_surface *surface = c->surface;
    const rl_triangle t = surface->items[x->triangle];
    const rl_vec3 heights = rl_corner_heights(c->plane, &t), from = x->segment.from,
                  to = x->segment.to, gap = rl_scale(c->hair, c->plane.normal),
                  out = rl_scale(stub, c->plane.normal);
    rl_vec3 kept[4] = {to, from}, beyond[4] = {rl_add(from, gap), rl_add(to, gap)};
    int kept_count = 2, beyond_count = 2;
    for (int n = 1, falling = rl_crossing_edge(heights, false); n <= 3; n++) {
        const int corner = (falling + n) % 3;
        if (heights.at[corner] > 0)
            beyond[beyond_count++] = t.corner[corner];
        else
            kept[kept_count++] = t.corner[corner];
    }
    RL_TRY(add_fan(surface, t, kept, kept_count));
    surface->items[x->triangle] = surface->items[--surface->count];
    RL_TRY(add_fan(surface, t, beyond, beyond_count));
    if (stub > 0)
        RL_TRY(rl_surface_add_quad(surface, from, to, rl_add(to, out), rl_add(from, out)));
    RL_TRY(RL_APPEND(
        *surface, (rl_triangle){.corner = {rl_add(centre, out), rl_add(from, out), rl_add(to, out)},
                                .cap = cut->cap}));
    return RL_APPEND(*surface, (rl_triangle){.corner = {rl_add(centre, gap), beyond[1], beyond[0]},
                                             .cap = cut->far_cap});
}

static rl_status cut_with(cutter *c, const rl_cut *cut, rl_cap *cap) {
    avoid_vertices(c);
    RL_TRY(trace_outlines(c));
    const rl_cap *outer = choose_outline(c);
    if (!outer)
        return RL_OK;
    RL_TRY(keep_section(c, outer));
    RL_TRY(describe_section(c, cap));
    double stub = 0;
    if (cut->stub > 0) {
        cap->axis = rl_scale(-1, cap->normal);
        stub = room_for_stub(c, cut, cap);
    }
    for (size_t n = 0; n < c->crossings.count; n++)
        RL_TRY(split(c, cut, &c->crossings.items[n], cap->centre, stub));
    cap->centre = rl_add_scaled(cap->centre, stub, cap->normal);
    for (rl_segment *s = cap->rim.items; s < cap->rim.items + cap->rim.count; s++)
        *s = (rl_segment){rl_add_scaled(s->from, stub, cap->normal),
                          rl_add_scaled(s->to, stub, cap->normal)};
    return RL_OK;
}

rl_status rl_surface_cut(rl_surface *surface, const rl_cut *cut, rl_cap *cap) {
    const rl_box box = rl_surface_box(surface);
    cutter c = {
        .surface = surface, .plane = cut->plane, .hair = HAIR * rl_norm(rl_sub(box.high, box.low))};
    *cap = (rl_cap){.kind = RL_CUT, .certain = true};
    const rl_status status = cut_with(&c, cut, cap);
    for (size_t n = 0; n < c.outlines.count; n++)
        free(c.outlines.items[n].rim.items);
    free(c.outlines.items);
    free(c.crossings.items);
    return status;
}
