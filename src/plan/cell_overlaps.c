#include "plan/cell_overlaps.h"

#include "cells/gay_berne.h"

/* In thinnest semi-axes. Centres closer than the first give the contact no direction to part them
 * in. The second is more than the contact's own error for red cells that touch at right angles. */
static const double SAME_PLACE = 0.01, DEEP_OVERLAP = 0.5;

/* Cells that do not overlap are never dense, so stopping here keeps the search linear. */
enum { MOST_COUNTED = 100 };

typedef struct {
    const rl_grid *grid;
    const rl_placed_cell *cells;
    const rl_vec3 *nodes; /* their centres, in lattice coordinates within the period */
    size_t count;
    bool centres_only; /* whether it is for centres within `reach`, or for deep overlaps */
    double reach;      /* between centres, in nodes */
    size_t *last;      /* for each slot of a hash table of bins: its last cell, from 1 */
    size_t *before;    /* for each cell: the one before it in its slot, from 1 */
} search;

typedef struct {
    int count; /* of the cells that meet an earlier one */
    size_t earlier, later;
    double depth; /* of that pair, the deepest found, in metres */
} overlaps;

/* Bins are at least twice the reach wide, so only the nearer neighbour along each axis matters.
 * Gives the slots of those eight bins, the point's own first. */
static void find_slots(const search *s, rl_vec3 node, size_t slots[8]) {
    uint64_t bins[3][2];
    for (int k = 0; k < 3; k++) {
        const double size = s->grid->size[k],
                     count = rl_clamp(floor(size / (2 * s->reach)), 1, 1e9);
        const double place = rl_clamp((node.at[k] + 0.5) / size * count, 0, count - 0.25);
        const int64_t own = (int64_t)place, beside = own + (place - (double)own < 0.5 ? -1 : 1);
        bins[k][0] = (uint64_t)own;
        bins[k][1] = (uint64_t)(beside + (int64_t)count) % (uint64_t)count;
    }
    for (int n = 0; n < 8; n++) {
        uint64_t hash = 0;
        for (int k = 0; k < 3; k++)
            hash = (hash + bins[k][n >> k & 1]) *
                   0x9e3779b97f4a7c15U; /* Knuth's multiplicative hash */
        slots[n] = (hash >> 24) % s->count;
    }
}

static rl_ellipsoid body_of(const rl_placed_cell *cell) {
    return rl_ellipsoid_of(&(rl_pose){.orientation = rl_rotation_from_x(rl_unit(cell->axis)),
                                      .semi_axes = cell->semi_axes});
}

/* How far two cells are in each other, in metres, or zero if they are not what is searched for. */
static double depth_of(const search *s, size_t a, size_t b) {
    const rl_vec3 apart = rl_grid_separation(s->grid, s->nodes[a], s->nodes[b]);
    if (rl_norm(apart) >= s->reach)
        return 0;
    const double thinnest =
        rl_min(rl_smallest(s->cells[a].semi_axes), rl_smallest(s->cells[b].semi_axes));
    if (s->centres_only)
        return thinnest;
    const rl_ellipsoid first = body_of(&s->cells[a]), second = body_of(&s->cells[b]);
    rl_contact contact;
    rl_contact_pair(&first, &second, rl_scale(s->grid->spacing, apart), 0, &contact);
    return -contact.gap > DEEP_OVERLAP * thinnest ? -contact.gap : 0;
}

static void add_cell(const search *s, size_t cell, overlaps *found) {
    size_t slots[8];
    find_slots(s, s->nodes[cell], slots);
    bool met = false;
    for (int n = 0; n < 8; n++)
        for (size_t other = s->last[slots[n]]; other > 0; other = s->before[other - 1]) {
            const double depth = depth_of(s, other - 1, cell);
            met = met || depth > 0;
            if (depth > found->depth)
                *found = (overlaps){
                    .count = found->count, .earlier = other - 1, .later = cell, .depth = depth};
        }
    found->count += met;
    s->before[cell] = s->last[slots[0]];
    s->last[slots[0]] = cell + 1;
}

static rl_status find_overlaps(search s, overlaps *found) {
    RL_SCOPED size_t *links = NULL;
    RL_TRY(RL_NEW(links, 2 * s.count));
    s.last = links;
    s.before = links + s.count;
    *found = (overlaps){0};
    for (size_t cell = 0; cell < s.count && found->count < MOST_COUNTED; cell++)
        add_cell(&s, cell, found);
    return RL_OK;
}

static rl_path pair_named(const overlaps *found, const int *lines) {
    if (lines)
        return rl_path_format("the cells on lines %d and %d", lines[found->earlier],
                              lines[found->later]);
    return rl_path_format("cells.place.%zu and cells.place.%zu", found->earlier, found->later);
}

rl_status rl_cell_overlaps_check(const rl_document *document, rl_plan *plan, const int *lines) {
    const rl_item_list *list = rl_plan_placed_cells(plan);
    const char *key = lines ? "cells.positions" : "cells.place";
    RL_SCOPED rl_vec3 *nodes = NULL;
    RL_TRY(RL_NEW(nodes, list->count));
    search s = {.grid = &plan->grid, .cells = list->items, .nodes = nodes, .count = list->count};
    double thinnest = HUGE_VAL, longest = 0;
    for (size_t i = 0; i < s.count; i++) {
        nodes[i] = rl_grid_wrap_point(s.grid, rl_grid_coordinates(s.grid, s.cells[i].position));
        thinnest = rl_min(rl_smallest(s.cells[i].semi_axes), thinnest);
        longest = rl_max(rl_largest(s.cells[i].semi_axes), longest);
    }
    overlaps found;
    s.centres_only = true;
    s.reach = SAME_PLACE * thinnest / plan->grid.spacing;
    RL_TRY(find_overlaps(s, &found));
    if (found.count > 0)
        return RL_BAD_KEY(
            document, key, "%s coincide at %s, and would never part: remove or move one%s",
            pair_named(&found, lines).text, rl_format_place(s.cells[found.later].position).text,
            found.count > 1 ? ". Others coincide too, so check the units" : "");
    s.centres_only = false;
    s.reach = 2 * longest / plan->grid.spacing;
    RL_TRY(find_overlaps(s, &found));
    if (found.count > 0)
        rl_note(&plan->notes,
                "%s%d of the cells in %s %s an earlier one deeply: %s by %s. They are pushed apart "
                "as the run begins, which disturbs the flow",
                found.count == MOST_COUNTED ? "at least " : "", found.count, key,
                found.count > 1 ? "overlap" : "overlaps", pair_named(&found, lines).text,
                rl_format_si(found.depth, "m").text);
    return RL_OK;
}
