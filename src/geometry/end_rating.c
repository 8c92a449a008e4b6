#include "geometry/end_rating.h"

#include "geometry/duct.h"

/* In widths, the vessel behind what looks like an end: behind any face, and behind a compact one. A
 * round stub with a flat cap is an end even if it is that short, since no wall is shaped so. */
static const double DEEP = 0.75, SHORT = 0.2;

/* The extent of a section over its radius. A square has 1.25. */
static const double ROUGHLY_ROUND = 1.18, COMPACT = 1.35;

/* Shares of a collar's section. A cap this large is the whole end; one this small is a detail of
 * it; and one below the third is a nozzle's tip, unless the end is blunt. */
static const double WHOLE_END = 0.85, DETAIL = 0.1, NOZZLE = 0.45;

/* A tube of this many widths, with this many triangles around it, is not the roughness of a larger
 * end. */
static const double LONG = 2.5;
enum { FEWEST_AROUND = 16 };

/* In extents, how far the mouth of an end may lie from its centre. */
static const double MOUTH_OFFSET = 0.75;

static bool is_beyond_doubt(const rl_cap *end) {
    return end->slenderness >= LONG && end->rim.count >= FEWEST_AROUND;
}

rl_status rl_end_rate_by_duct(rl_end_rating *r, rl_cap *cap) {
    if (!r->tree.boxes)
        RL_TRY(rl_bvh_build_indexed(r->mesh->surface, &r->tree));
    rl_duct duct;
    RL_TRY(rl_duct_behind(&r->tree, cap, &duct));
    const bool round = cap->stub > 0 ? cap->extent < ROUGHLY_ROUND * rl_cap_radius(cap)
                                     : cap->sharp && rl_cap_is_round(cap);
    const bool round_stub = round && duct.enclosed > SHORT && duct.depth >= RL_SLENDER;
    cap->slenderness = rl_max(duct.enclosed, cap->slenderness);
    cap->certain = cap->certain || duct.enclosed >= RL_SLENDER || round_stub;
    /* Any facet of a rough wall has fluid behind it, so one with sloping sides must show more. */
    const bool stub = (cap->sharp || cap->stub > 0) && cap->extent < COMPACT * rl_cap_radius(cap);
    cap->suspect = cap->suspect || duct.enclosed >= DEEP ||
                   (stub && duct.depth >= DEEP && duct.enclosed > SHORT / 2);
    return RL_OK;
}

static rl_cutting_plane plane_of(const rl_collar *collar) {
    return (rl_cutting_plane){collar->section.centre, collar->outward};
}

bool rl_collar_is_certain(const rl_collar *collar) {
    return collar->found && !collar->necked && collar->slenderness >= RL_SLENDER;
}

/* Whether a cap that an end's collar passes through has the better claim to be an end. */
static bool is_likelier(const rl_cap *old, const rl_cap *end) {
    return old->certain ||
           (old->sharp && old->slenderness >= SHORT && old->area > NOZZLE * end->area);
}

/* The cap that would close the end's straight tube. Also lists the end's triangles. */
static rl_status describe(rl_end_rating *r, const rl_collar *collar, rl_cap *cap) {
    const rl_vec3 out = rl_scale(collar->stub, collar->outward);
    const bool compact = collar->section.extent < COMPACT * collar->section.radius;
    const bool may_be_sac = collar->necked || (!collar->blunt && collar->slenderness < 1);
    *cap = (rl_cap){.kind = RL_ROUNDED_END,
                    .centre = rl_add(collar->section.centre, out),
                    .normal = collar->outward,
                    .axis = rl_scale(-1, collar->outward),
                    .area = M_PI * rl_square(collar->section.radius),
                    .extent = collar->section.extent,
                    .certain = rl_collar_is_certain(collar),
                    .suspect = collar->slenderness >= (compact ? SHORT : DEEP),
                    .stub = collar->stub,
                    .slenderness = may_be_sac ? 0 : collar->slenderness};
    bool meets_opening = false; /* and so runs along the vessel */
    r->members.count = 0;
    for (size_t n = 0; n < collar->section.reached; n++) {
        const rl_triangle *t = &r->mesh->surface->items[r->scan->reached.items[n]];
        const rl_vec3 heights = rl_corner_heights(plane_of(collar), t);
        if (rl_straddles(heights)) {
            meets_opening |= t->cap != RL_WALL && is_likelier(&r->caps->items[t->cap], cap);
            const rl_segment segment = rl_crossing_segment(t, heights);
            RL_TRY(RL_APPEND(cap->rim,
                             (rl_segment){rl_add(segment.from, out), rl_add(segment.to, out)}));
        } else if (rl_smallest(heights) > 0) {
            RL_TRY(RL_APPEND(r->members, r->scan->reached.items[n]));
        }
    }
    if (meets_opening && !cap->certain) {
        rl_cap_retire(cap);
        return RL_OK;
    }
    const bool is_cone =
        r->members.count == 0; /* so coarse that all its triangles pass the collar */
    for (size_t n = 0; n < collar->section.reached && is_cone; n++)
        RL_TRY(RL_APPEND(r->members, r->scan->reached.items[n]));
    return collar->blunt && !cap->certain ? rl_end_rate_by_duct(r, cap) : RL_OK;
}

/* How much of the end's section an earlier cap covers; none if it is a side of the tube. */
static double share_of(const rl_cap *old, const rl_cap *end) {
    if (rl_cap_depth(end, old->centre) > end->stub)
        return 0;
    return old->area * rl_max(rl_dot(old->normal, end->normal), 0) / end->area;
}

/* Whether an earlier cap among the end's triangles describes it better. */
static bool prevails(const rl_cap *old, const rl_cap *end, bool blunt) {
    const double share = share_of(old, end);
    if (old->stub > 0)
        return old->certain ? old->area > DETAIL * end->area || is_beyond_doubt(old)
                            : !end->certain && old->area > NOZZLE * end->area;
    if (old->kind == RL_OPEN_END) /* unless it has a lip */
        return old->sharp || !blunt || share < DETAIL || share > WHOLE_END;
    if (share < DETAIL) /* another opening, on the side of what is then no end */
        return old->certain && (!end->certain || (old->sharp && old->area > DETAIL * end->area));
    if (old->kind != RL_FLAT_CAP)
        return false;
    if (old->sharp)
        return share > WHOLE_END || (!end->certain && share > NOZZLE) ||
               (rl_dot(old->axis, end->axis) > RL_SAME_WAY && rl_cap_is_convex(old));
    return old->certain && !blunt && share < NOZZLE && rl_cap_is_round(old);
}

/* The hole that is the mouth of the end, or null. */
static rl_cap *mouth_of(const rl_end_rating *r, const rl_cap *end) {
    for (rl_cap *hole = r->caps->items; hole < r->caps->items + r->caps->count; hole++)
        if (hole->kind == RL_HOLE && hole->area > DETAIL * end->area &&
            rl_cap_depth(end, hole->centre) < end->stub &&
            fabs(rl_dot(hole->normal, end->normal)) > RL_END_STEEPNESS &&
            rl_norm(rl_sub(hole->centre, end->centre)) < MOUTH_OFFSET * end->extent)
            return hole;
    return NULL;
}

/* Lets the earlier cap stand for the end, if one prevails. */
static bool leave_to_earlier(const rl_end_rating *r, const rl_cap *end, bool blunt,
                             bool has_mouth) {
    for (size_t n = 0, last = r->caps->count; n < r->members.count; n++) {
        const int index = r->mesh->surface->items[r->members.items[n]].cap;
        if (index == RL_WALL || (size_t)index == last)
            continue;
        last = (size_t)index;
        rl_cap *old = &r->caps->items[index];
        if (old->area == 0 || (has_mouth && old->kind == RL_FLAT_CAP) || !prevails(old, end, blunt))
            continue;
        if (old->stub == 0 && share_of(old, end) > DETAIL) {
            old->certain = old->certain || end->certain;
            if (rl_norm(rl_sub(old->centre, end->centre)) < SHORT * rl_cap_radius(end)) {
                old->suspect = old->suspect || end->slenderness >= DEEP;
                old->slenderness = rl_max(end->slenderness, old->slenderness);
            }
        }
        return true;
    }
    return false;
}

static void take_triangles(const rl_end_rating *r, rl_cap *end, bool necked) {
    for (size_t n = 0; n < r->members.count; n++) {
        rl_triangle *t = &r->mesh->surface->items[r->members.items[n]];
        rl_cap *old = t->cap != RL_WALL ? &r->caps->items[t->cap] : NULL;
        if (old && old->area > 0) {
            if (old->kind == RL_FLAT_CAP && rl_cap_depth(end, old->centre) > end->stub)
                continue;
            if (old->certain && !necked && share_of(old, end) > DETAIL) {
                end->certain = true;
                end->required = end->required || old->required;
                end->kind = old->kind == RL_OPEN_END ? RL_OPEN_END : end->kind;
            }
            rl_cap_retire(old);
        }
        t->cap = (int)r->caps->count;
    }
}

rl_status rl_end_adopt(rl_end_rating *r, const rl_collar *collar, bool pointed_at) {
    rl_cap end;
    const rl_status status = describe(r, collar, &end);
    const bool plausible = status == RL_OK && end.area > 0;
    rl_cap *mouth = plausible && (end.certain || end.suspect) ? mouth_of(r, &end) : NULL;
    r->was_left = plausible && leave_to_earlier(r, &end, collar->blunt, mouth);
    if (!plausible || r->was_left ||
        !(end.certain || end.suspect || (pointed_at && collar->blunt))) {
        free(end.rim.items);
        return status;
    }
    take_triangles(r, &end, collar->necked);
    if (mouth) {
        end.kind = RL_OPEN_END;
        end.certain = true;
        end.required = end.required || mouth->required;
        rl_cap_retire(mouth);
    }
    return rl_caps_add(r->caps, end);
}

bool rl_end_is_settled(const rl_end_rating *r, int corner) {
    const int index = rl_mesh_triangle(r->mesh, corner)->cap;
    const rl_cap *cap = index != RL_WALL ? &r->caps->items[index] : NULL;
    return cap && cap->certain && (cap->sharp || is_beyond_doubt(cap) || cap->kind == RL_OPEN_END);
}

void rl_end_rating_free(rl_end_rating *r) {
    rl_bvh_free_indexed(&r->tree);
    free(r->members.items);
}
