#include "plan/cell_file.h"

#include "case/cell_tables.h"
#include "plan/cell_overlaps.h"

#include <string.h>
#include <strings.h>

/* Tests the centre and the surface's extremes in 26 directions. */
static rl_status is_within(const rl_plan *plan, const rl_placed_cell *cell, rl_crossings *row,
                           bool *within) {
    const rl_geometry *geometry = plan->geometry;
    const rl_ellipsoid body = rl_ellipsoid_of(&(rl_pose){
        .orientation = rl_rotation_from_x(rl_unit(cell->axis)), .semi_axes = cell->semi_axes});
    *within = rl_smallest(rl_sub(cell->position, geometry->box.low)) >= 0 &&
              rl_smallest(rl_sub(geometry->box.high, cell->position)) > 0;
    enum { DIRECTIONS = 27, CENTRE = DIRECTIONS / 2 };
    for (int n = 0; n < DIRECTIONS && *within; n++) {
        const int direction[] = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
        const rl_vec3 reach =
            n == CENTRE
                ? rl_vec(0, 0, 0)
                : rl_ellipsoid_extreme(&body, rl_vec(direction[0], direction[1], direction[2]));
        RL_TRY(rl_geometry_contains(geometry, rl_add(cell->position, reach), row, within));
        for (int b = 0; b < plan->bodies.count && *within; b++) {
            bool covered;
            RL_TRY(rl_bvh_encloses(&plan->bodies.each[b].solid.tree, rl_add(cell->position, reach),
                                   &covered));
            *within = !covered;
        }
    }
    return RL_OK;
}

static rl_status read_file(rl_plan *plan, bool is_pos, rl_listed_cells *listed) {
    const rl_settings *s = &plan->settings;
    const char *path = s->cells.positions.text, *unit = s->cells.position_unit.text;
    if (!is_pos)
        return rl_cell_csv_read(path, &s->cells.columns, unit, listed, &plan->notes);
    double factor;
    RL_TRY(rl_unit_parse(*unit ? unit : "um", &rl_length, &factor));
    if (s->cells.columns.given || fabs(factor / 1e-6 - 1) > 1e-6)
        return RL_ERROR(RL_BAD_INPUT, "a .pos file has its own columns, in micrometres: remove "
                                      "cells.columns and cells.position_unit");
    return rl_cell_pos_read(path, listed, &plan->notes);
}

static rl_status place_cells(const rl_document *document, rl_plan *plan,
                             const rl_listed_cells *listed, rl_vec3 origin) {
    RL_SCOPED_ROW rl_row row = {0};
    RL_SCOPED int *lines = NULL;
    rl_placed_cell *cells;
    RL_TRY(RL_NEW(lines, listed->count));
    RL_TRY(RL_NEW(cells, listed->count));
    plan->placed = (rl_item_list){.items = cells};
    for (size_t i = 0; i < listed->count; i++) {
        const rl_placed_cell *given = &listed->items[i].cell;
        const rl_placed_cell cell = {.position = rl_add(origin, given->position),
                                     .axis =
                                         rl_norm(given->axis) > 0 ? given->axis : rl_vec(0, 1, 0),
                                     .semi_axes = plan->settings.cells.semi_axes};
        bool within;
        RL_TRY(is_within(plan, &cell, &row.crossings, &within));
        if (within) {
            lines[plan->placed.count] = listed->items[i].line;
            cells[plan->placed.count++] = cell;
        }
    }
    plan->cells_outside = (int64_t)(listed->count - plan->placed.count);
    if (plan->placed.count == 0 && listed->count > 0)
        return RL_BAD_KEY(document, "cells.positions",
                          "none of its %zu cells is inside the vessel: check the units, or shift "
                          "them with cells.origin",
                          listed->count);
    if (plan->cells_outside > 0)
        rl_note(&plan->notes,
                "%lld of the %zu cells in cells.positions lie outside the vessel or in its wall%s, "
                "and were left out",
                (long long)plan->cells_outside, listed->count,
                plan->bodies.count > 0 ? " or a body" : "");
    return rl_cell_overlaps_check(document, plan, lines);
}

rl_status rl_cell_file_read(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const char *dot = strrchr(s->cells.positions.text, '.');
    const bool is_pos = dot && strcasecmp(dot, ".pos") == 0;
    rl_vec3 origin = rl_vec(0, 0, 0);
    if (rl_given(s->cells.origin.x))
        origin = s->cells.origin;
    else if (is_pos) /* HemoCell measures from the corner of its domain */
        origin = plan->geometry->box.low;
    rl_listed_cells listed = {0};
    rl_status status = read_file(plan, is_pos, &listed);
    if (status == RL_BAD_INPUT)
        rl_document_blame(document, "cells.positions");
    if (status == RL_OK)
        status = place_cells(document, plan, &listed, origin);
    free(listed.items);
    return status;
}
