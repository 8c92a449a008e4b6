#include "geometry/ends.h"

#include "geometry/caps.h"
#include "geometry/end_search.h"
#include "geometry/patches.h"

/* A piece with less than this share of the largest one's volume is a speck. */
static const double SPECK = 0.01;

/* Radii, over that of the widest opening: of a rounded twig that is taken to be blind, and of a
 * face with sloping sides and no tube behind it that is taken for a facet of the wall. Over that of
 * the narrowest: of a short bump that is only roughness. */
static const double TWIG = 1.0 / 6, FACET = 0.4, BUMP = 0.3;

/* A short vessel's ends have at least this slenderness, and this much more than any other face. */
static const double SHORTEST = 0.15, CLEAR_LEAD = 1.1;

static void demote(rl_cap *cap) {
    cap->suspect = cap->suspect || cap->certain;
    cap->certain = cap->required = false;
}

/* The closed end of a piece, not yet certain, with the most vessel behind it but less than `below`.
 */
static rl_cap *next_best(const rl_caps *caps, int piece, const rl_cap *below) {
    rl_cap *best = NULL;
    for (rl_cap *cap = caps->items; cap < caps->items + caps->count; cap++) {
        const bool ranks_below = !below || cap->slenderness < below->slenderness ||
                                 (cap->slenderness == below->slenderness && cap > below);
        if (cap->area > 0 && cap->piece == piece && !cap->certain && cap->slenderness >= SHORTEST &&
            ranks_below && (!best || cap->slenderness > best->slenderness))
            best = cap;
    }
    return best;
}

/* A vessel has two ends however short it is. Where faces tie, as on a cube, none is chosen. */
static void find_way_through(rl_caps *caps, int piece) {
    int missing = 2;
    for (size_t c = 0; c < caps->count; c++)
        missing -= caps->items[c].certain && caps->items[c].piece == piece;
    rl_cap *best[3] = {next_best(caps, piece, NULL)};
    for (int n = 1; n < 3 && best[n - 1]; n++)
        best[n] = next_best(caps, piece, best[n - 1]);
    if (missing <= 0 || !best[missing - 1])
        return;
    const bool clear =
        !best[missing] || best[missing - 1]->slenderness > CLEAR_LEAD * best[missing]->slenderness;
    for (int n = 0; n < missing; n++) {
        best[n]->certain = clear;
        best[n]->suspect = true;
    }
}

static void weigh_sizes(rl_caps *caps) {
    double widest = 0, narrowest = HUGE_VAL;
    for (const rl_cap *cap = caps->items; cap < caps->items + caps->count; cap++)
        if (cap->certain)
            widest = rl_max(rl_cap_radius(cap), widest);
    for (rl_cap *cap = caps->items; cap < caps->items + caps->count; cap++) {
        const bool is_twig = cap->kind == RL_ROUNDED_END && rl_cap_radius(cap) < TWIG * widest;
        const bool is_facet = cap->kind == RL_FLAT_CAP && !cap->sharp &&
                              cap->slenderness < RL_SLENDER && !rl_cap_is_round(cap) &&
                              rl_cap_radius(cap) < FACET * widest;
        if (is_twig || is_facet)
            demote(cap);
        if (cap->certain)
            narrowest = rl_min(rl_cap_radius(cap), narrowest);
    }
    for (rl_cap *cap = caps->items; cap < caps->items + caps->count && widest > 0; cap++)
        if (cap->slenderness < RL_SLENDER && !cap->sharp &&
            rl_cap_radius(cap) < rl_min(BUMP * narrowest, TWIG * widest))
            cap->suspect = false;
}

static void weigh_pieces(const rl_components *pieces, rl_caps *caps) {
    const rl_component *each = pieces->each.items;
    double largest = 0;
    for (size_t p = 0; p < pieces->each.count; p++)
        largest = rl_max(each[p].volume, largest);
    for (rl_cap *cap = caps->items; cap < caps->items + caps->count; cap++)
        if (each[cap->piece].volume > 0 && each[cap->piece].volume < SPECK * largest &&
            cap->kind != RL_OPEN_END && cap->kind != RL_HOLE)
            cap->certain = cap->suspect = false;
    for (size_t p = 0; p < pieces->each.count; p++)
        if (each[p].volume == largest)
            find_way_through(caps, (int)p);
}

/* A hole that proved to be an open end is no defect. */
static void settle_holes(rl_diagnosis *diagnosis) {
    rl_caps *caps = &diagnosis->caps;
    bool any_was_an_end = false;
    for (size_t c = 0; c < caps->count; c++)
        if (caps->items[c].kind == RL_HOLE && caps->items[c].area == 0)
            any_was_an_end = true;
    if (any_was_an_end)
        diagnosis->defects[RL_SMALL_HOLE] = diagnosis->defects[RL_LARGE_HOLE] = (rl_defect){0};
    for (rl_cap *hole = caps->items; hole < caps->items + caps->count; hole++) {
        if (hole->kind != RL_HOLE || hole->area == 0)
            continue;
        if (any_was_an_end)
            rl_count_defect(diagnosis, hole->required ? RL_LARGE_HOLE : RL_SMALL_HOLE,
                            hole->centre);
        rl_cap_retire(hole);
    }
}

static rl_status find(rl_mesh *mesh, const rl_patch_names *patches, rl_hints hints,
                      rl_diagnosis *diagnosis, rl_components *pieces) {
    rl_caps *caps = &diagnosis->caps;
    RL_TRY(rl_mesh_link(mesh));
    RL_TRY(rl_ends_search(mesh, hints, caps));
    settle_holes(diagnosis);
    RL_TRY(rl_components_find(mesh, caps, pieces));
    weigh_pieces(pieces, caps);
    weigh_sizes(caps);
    RL_TRY(rl_patches_apply(mesh, patches, caps));
    RL_TRY(rl_caps_sort(mesh->surface, caps));
    for (size_t t = 0; t < mesh->surface->count; t++) {
        if (mesh->surface->items[t].cap == RL_WALL)
            continue;
        rl_cap *cap = &caps->items[mesh->surface->items[t].cap];
        cap->piece = pieces->of_triangle[t];
        cap->suspect = cap->suspect && !cap->certain;
        pieces->each.items[cap->piece].kept |= cap->certain;
    }
    return RL_OK;
}

rl_status rl_ends_find(rl_surface *surface, const rl_patch_names *patches, rl_hints hints,
                       rl_diagnosis *diagnosis, rl_components *pieces) {
    rl_mesh mesh = {.surface = surface};
    *pieces = (rl_components){0};
    const rl_status status = find(&mesh, patches, hints, diagnosis, pieces);
    rl_mesh_free(&mesh);
    return status;
}
