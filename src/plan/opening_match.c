#include "plan/opening_match.h"

#include "geometry/caps.h"
#include "geometry/components.h"
#include "geometry/patches.h"
#include "geometry/trimming.h"
#include "geometry/vessel.h"

#include <string.h>

enum { NONE = RL_WALL };

/* Of the ends that stay wall, so many get a note each. */
enum { MOST_NOTED = 5 };

/* In a cap's radii, how far from its plane a point may be that is meant to be in it. */
static const double IN_PLANE = 0.02;

/* A point is at a named part within this share of that part's size. */
static const double PATCH_SLACK = 0.1;

/* A plane is at an end within so many of its extents, if their normals agree to the first cosine;
 * or to the second, for a face that may be mere wall. */
static const double AT_END = 1.5, FACING_END = 0.5, FACING_FACE = 0.999;

typedef struct {
    const rl_document *document;
    rl_plan *plan;
    const rl_opening_settings *entries;
    int count;
    int *cap_of; /* each entry, or NONE */
} matching;

static rl_path key_of(const rl_opening_settings *entry, const char *key) {
    return rl_path_format("openings.%s%s%s", entry->name.text, *key ? "." : "", key);
}

static rl_caps *caps_of(const matching *m) {
    return &m->plan->geometry->openings;
}

static rl_path describe(const matching *m, const rl_cap *cap) {
    const rl_path name =
        cap->patch
            ? rl_path_format(" \"%s\"", m->plan->geometry->patches.items[cap->patch - 1].text)
            : (rl_path){""};
    return rl_path_format("%s%s at %s, of radius %s", rl_cap_name(cap), name.text,
                          rl_format_place(rl_cap_place(cap)).text,
                          rl_format_si(rl_cap_radius(cap), "m").text);
}

static int owner_of(const matching *m, int cap) {
    for (int e = 0; e < m->count; e++)
        if (m->cap_of[e] == cap)
            return e;
    return NONE;
}

/* A closed item may share an end with any other, since the end may have been several faces to it.
 */
static rl_status assign(matching *m, int index, const char *key, int cap) {
    const rl_cap *end = &caps_of(m)->items[cap];
    for (int e = 0; e < m->count; e++)
        if (m->cap_of[e] == cap && !(end->stub > 0 && (rl_opening_is_closed(&m->entries[e]) ||
                                                       rl_opening_is_closed(&m->entries[index]))))
            return RL_BAD_KEY(m->document, key_of(&m->entries[index], key).text,
                              "the %s is already \"%s\": point to another opening",
                              describe(m, end).text, m->entries[e].name.text);
    m->cap_of[index] = cap;
    return RL_OK;
}

static rl_status refuse_name(const matching *m, const rl_opening_settings *entry) {
    enum { LONGEST_LIST = 600 };
    const rl_patch_names *names = &m->plan->geometry->patches;
    rl_path list = {""};
    size_t listed = 0;
    for (; listed < names->count && strlen(list.text) < LONGEST_LIST; listed++)
        list =
            rl_path_format("%s%s\"%s\"", list.text, listed ? ", " : "", names->items[listed].text);
    const bool has_face = entry->face.text[0];
    const char *name = has_face ? entry->face.text : entry->name.text;
    if (names->count == 0)
        return RL_BAD_KEY(m->document, key_of(entry, has_face ? "face" : "near").text,
                          "the surface has no named parts, so this opening needs `near`: give a "
                          "point on it, which rouleau inspect lists");
    return RL_BAD_KEY(m->document, key_of(entry, has_face ? "face" : "").text,
                      "no part of the surface is named \"%s\", only %s%s: use one of those as "
                      "`name` or `face`, or give a point on the opening as `near`",
                      name, list.text, listed < names->count ? " and more" : "");
}

static rl_status check_entry(const matching *m, const rl_opening_settings *entry) {
    if (!rl_given(entry->normal.x))
        return RL_OK;
    const rl_path key = key_of(entry, "normal");
    if (!rl_given(entry->near.x))
        return RL_BAD_KEY(m->document, key.text,
                          "a cut needs a place too: add `near`, a point in the vessel");
    if (!(rl_norm(entry->normal) > 0))
        return RL_BAD_KEY(m->document, key.text,
                          "this has no direction: give one out of the vessel, such as [1, 0, 0]");
    if (entry->face.text[0])
        return RL_BAD_KEY(m->document, key.text,
                          "an opening is either a cut or a named face: remove this, or `face`");
    return RL_OK;
}

static bool is_at_patch(const rl_surface *surface, int patch, rl_vec3 point) {
    rl_box box = rl_box_empty();
    for (const rl_triangle *t = surface->items; t < surface->items + surface->count; t++)
        for (int c = 0; c < 3 && t->patch == patch; c++)
            rl_box_include(&box, t->corner[c]);
    const double slack = PATCH_SLACK * rl_largest(rl_sub(box.high, box.low));
    return rl_smallest(rl_sub(point, box.low)) > -slack &&
           rl_smallest(rl_sub(box.high, point)) > -slack;
}

/* A name is only a name if `near` points elsewhere, or if that part cannot be an opening. */
static rl_status match_patch(matching *m, int index) {
    const rl_opening_settings *entry = &m->entries[index];
    rl_geometry *geometry = m->plan->geometry;
    const bool has_face = entry->face.text[0], by_point = !has_face && rl_given(entry->near.x);
    const int patch =
        rl_patch_named(&geometry->patches, has_face ? entry->face.text : entry->name.text);
    if (by_point && (!patch || geometry->options.as_drawn || rl_given(entry->normal.x) ||
                     !is_at_patch(&geometry->surface, patch, entry->near)))
        return RL_OK;
    if (!patch)
        return refuse_name(m, entry);
    const char *key = has_face ? "face" : "name";
    int cap;
    const rl_status status = rl_vessel_patch_cap(geometry, patch, &cap);
    if (status == RL_BAD_INPUT)
        return by_point ? RL_OK : rl_document_blame(m->document, key_of(entry, key).text);
    RL_TRY(status);
    return assign(m, index, key, cap);
}

static bool is_candidate(const rl_cap *cap) {
    return cap->area > 0 && cap->kind != RL_HOLE && cap->kind != RL_CUT;
}

/* A flat face that may be mere wall counts as farther than it is. */
static double distance_to(const rl_cap *cap, rl_vec3 point) {
    const bool plain = cap->required || cap->patch || (cap->certain && cap->stub > 0);
    return rl_norm(rl_sub(point, cap->centre)) + (plain ? 0 : cap->extent / 2);
}

static int nearest_cap(const rl_caps *caps, rl_vec3 point) {
    int best = NONE;
    for (int c = 0; c < (int)caps->count; c++)
        if (is_candidate(&caps->items[c]) &&
            (best == NONE ||
             distance_to(&caps->items[c], point) < distance_to(&caps->items[best], point)))
            best = c;
    return best;
}

static int face_under(const rl_caps *caps, rl_vec3 point) {
    for (int c = 0; c < (int)caps->count; c++) {
        const rl_cap *cap = &caps->items[c];
        if (is_candidate(cap) && fabs(rl_cap_depth(cap, point)) < IN_PLANE * rl_cap_radius(cap) &&
            rl_cap_beside(cap, point) < 0)
            return c;
    }
    return NONE;
}

/* Whether another item has the cap, or points at it more closely. */
static bool is_contested(const matching *m, int index, int cap) {
    const rl_cap *end = &caps_of(m)->items[cap];
    for (int e = 0; e < m->count; e++)
        if (m->cap_of[e] == cap ||
            (rl_given(m->entries[e].near.x) && nearest_cap(caps_of(m), m->entries[e].near) == cap &&
             distance_to(end, m->entries[e].near) < distance_to(end, m->entries[index].near)))
            return true;
    return false;
}

static rl_status match_point(matching *m, int index) {
    const rl_opening_settings *entry = &m->entries[index];
    const int nearest = nearest_cap(caps_of(m), entry->near);
    if (nearest == NONE)
        return RL_BAD_KEY(m->document, key_of(entry, "near").text,
                          "the surface has no end or flat face: add `normal` to cut it here");
    const rl_cap *cap = &caps_of(m)->items[nearest];
    const bool too_far = distance_to(cap, entry->near) > RL_NEAR * cap->extent;
    const int face = face_under(caps_of(m), entry->near);
    if (face != NONE && (too_far || is_contested(m, index, nearest)))
        return assign(m, index, "near", face);
    if (too_far)
        return RL_BAD_KEY(m->document, key_of(entry, "near").text,
                          "no opening is near there; the nearest is the %s: check the units, see "
                          "rouleau inspect, or add `normal` to cut the vessel here",
                          describe(m, cap).text);
    return assign(m, index, "near", nearest);
}

/* The end that a plane lies on or beyond, so that it has no whole section to cut; or NONE. */
static int end_at(const rl_caps *caps, rl_cutting_plane plane) {
    for (int c = 0; c < (int)caps->count; c++) {
        const rl_cap *cap = &caps->items[c];
        const double least_cosine = cap->certain || cap->suspect ? FACING_END : FACING_FACE;
        if (!is_candidate(cap) || rl_dot(cap->normal, plane.normal) < least_cosine ||
            rl_norm(rl_sub(plane.point, cap->centre)) > AT_END * cap->extent + cap->stub)
            continue;
        for (size_t n = 0; n < cap->rim.count; n++)
            if (rl_height_over(plane, cap->rim.items[n].from) - cap->stub <
                IN_PLANE * rl_cap_radius(cap))
                return c;
    }
    return NONE;
}

static rl_status match_plane(matching *m, int index) {
    const rl_opening_settings *entry = &m->entries[index];
    const rl_cutting_plane plane = {entry->near, rl_unit(entry->normal)};
    int cap = end_at(caps_of(m), plane);
    if (cap != NONE) {
        rl_note(&m->plan->notes, "the plane of \"%s\" leaves nothing to cut off, so it is the %s",
                entry->name.text, describe(m, &caps_of(m)->items[cap]).text);
        return assign(m, index, "near", cap);
    }
    RL_TRY(rl_vessel_cut(m->plan->geometry, plane, &cap));
    if (cap == NONE)
        return RL_BAD_KEY(m->document, key_of(entry, "near").text,
                          "the plane cuts no vessel near there, and the surface runs from %s to "
                          "%s: check the units, and give a point in the vessel",
                          rl_format_place(m->plan->geometry->box.low).text,
                          rl_format_place(m->plan->geometry->box.high).text);
    rl_note(&m->plan->notes, "\"%s\" is a %s: the part of the vessel beyond it was dropped",
            entry->name.text, describe(m, &caps_of(m)->items[cap]).text);
    return assign(m, index, "near", cap);
}

/* A condition that acts on a curved end gives a wrong drop of pressure there. */
static rl_status square_off(matching *m) {
    int count = 0, first = 0;
    for (int e = 0; e < m->count; e++) {
        if (rl_opening_is_closed(&m->entries[e]) || caps_of(m)->items[m->cap_of[e]].stub == 0)
            continue;
        RL_TRY(rl_vessel_square_off(m->plan->geometry, &m->cap_of[e]));
        if (count++ == 0)
            first = e;
    }
    if (count > 0)
        rl_note(&m->plan->notes,
                "%d opening(s) are not flat in the file, the first \"%s\": each such end was "
                "replaced by a straight tube of the same volume, cut square to the vessel",
                count, m->entries[first].name.text);
    return RL_OK;
}

static rl_status check_severed(const matching *m, int index) {
    const rl_cap *caps = caps_of(m)->items, *cut = &caps[m->cap_of[index]];
    const rl_opening_settings *entry = &m->entries[index];
    const int beyond = cut->kind == RL_CUT ? caps[rl_far_cap(m->cap_of[index])].piece : RL_DROPPED;
    const rl_path key = key_of(entry, rl_given(entry->normal.x) ? "normal" : "near");
    if (beyond == RL_DROPPED)
        return RL_OK;
    if (beyond == cut->piece)
        return RL_BAD_KEY(m->document, key.text,
                          "the %s severs nothing, for its two sides are joined by a loop: cut the "
                          "loop a second time, or cut elsewhere",
                          describe(m, cut).text);
    int other = 0;
    while (other < m->count - 1 &&
           (rl_opening_is_closed(&m->entries[other]) || caps[m->cap_of[other]].piece != beyond))
        other++;
    return RL_BAD_KEY(m->document, key.text,
                      "\"%s\" is in the part that this cut drops: `normal` points out of the "
                      "vessel, so reverse it, or remove \"%s\"",
                      m->entries[other].name.text, m->entries[other].name.text);
}

static rl_status tell_of_unlisted(const matching *m) {
    int count = 0;
    for (int c = 0; c < (int)caps_of(m)->count; c++) {
        const rl_cap *cap = &caps_of(m)->items[c];
        if (!is_candidate(cap) || cap->piece == RL_DROPPED || owner_of(m, c) != NONE)
            continue;
        if (cap->required)
            return RL_BAD_KEY(
                m->document, "openings",
                "the %s has no condition: add it to the list, with `closed: true` if it is wall",
                describe(m, cap).text);
        if ((cap->certain || cap->suspect) && count++ < MOST_NOTED)
            rl_note(&m->plan->notes,
                    "the %s, looks like an end of the vessel but is taken for wall: list it under "
                    "`openings` with a condition, or with `closed: true`",
                    describe(m, cap).text);
    }
    if (count > MOST_NOTED)
        rl_note(&m->plan->notes, "%d more ends are taken for wall: rouleau inspect lists them",
                count - MOST_NOTED);
    return RL_OK;
}

static rl_status match_all(matching *m) {
    for (int e = 0; e < m->count; e++)
        m->cap_of[e] = NONE;
    for (int e = 0; e < m->count; e++) {
        RL_TRY(check_entry(m, &m->entries[e]));
        RL_TRY(match_patch(m, e));
    }
    for (int e = 0; e < m->count; e++)
        if (m->cap_of[e] == NONE && !rl_given(m->entries[e].normal.x))
            RL_TRY(match_point(m, e));
    for (int e = 0; e < m->count; e++)
        if (m->cap_of[e] == NONE)
            RL_TRY(match_plane(m, e));
    return square_off(m);
}

rl_status rl_openings_match(const rl_document *document, rl_plan *plan) {
    RL_SCOPED int *cap_of = NULL;
    RL_SCOPED int *chosen = NULL;
    RL_TRY(RL_NEW(cap_of, plan->settings.openings.count));
    RL_TRY(RL_NEW(chosen, plan->settings.openings.count));
    matching m = {.document = document,
                  .plan = plan,
                  .entries = plan->settings.openings.items,
                  .count = (int)plan->settings.openings.count,
                  .cap_of = cap_of};
    RL_TRY(match_all(&m));
    size_t count = 0;
    for (int e = 0; e < m.count; e++)
        if (!rl_opening_is_closed(&m.entries[e]))
            chosen[count++] = cap_of[e];
    const bool trims = count > 0 && !plan->geometry->options.as_drawn;
    if (trims)
        RL_TRY(rl_vessel_drop_loose(plan->geometry, chosen, count, &plan->notes));
    for (int e = 0; e < m.count && trims; e++)
        RL_TRY(check_severed(&m, e));
    RL_TRY(tell_of_unlisted(&m));
    return rl_vessel_open(plan->geometry, chosen, count, plan->settings.lattice.spacing);
}
