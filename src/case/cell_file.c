#include "case/cell_file.h"

#include "base/text.h"
#include "case/csv.h"

#include <string.h>

enum { NUMBERS_A_CELL = sizeof(rl_placed_cell) / sizeof(double) };

static rl_status read_csv(const char *path, rl_item_list *list) {
    static const char *const names[][3] = {{"x", "points:0"},    {"y", "points:1"},
                                           {"z", "points:2"},    {"axis_x", "axis:0"},
                                           {"axis_y", "axis:1"}, {"axis_z", "axis:2"}};
    RL_SCOPED_CSV rl_csv csv = {0};
    RL_TRY(rl_csv_read(path, names[0], &csv));
    rl_placed_cell *cells = list->items = rl_allocate(csv.lines.count, sizeof *cells);
    if (!cells)
        return RL_FAILED;
    list->count = csv.lines.count;
    for (int k = 0; k < 6; k++) {
        const int column = rl_csv_find(&csv, names[k]);
        if (column < 0 && (k < 3 || rl_csv_find(&csv, names[3]) >= 0))
            return RL_ERROR(RL_BAD_INPUT, "%s:%d: there is no column \"%s\": add it", path,
                            csv.header_line, names[k][0]);
        if (column >= 0)
            RL_TRY(rl_csv_numbers(&csv, column, k < 3 ? &rl_length : NULL, false,
                                  k < 3 ? &cells->position.at[k] : &cells->axis.at[k - 3],
                                  NUMBERS_A_CELL));
    }
    return RL_OK;
}

/* A line is x y z a b c, in micrometres and degrees. The axis is Rz(c) Ry(b) Rx(a) e_y. */
static rl_status parse_pos_line(const char *line, rl_placed_cell *cell) {
    double v[6];
    for (int k = 0; k < 6; k++)
        RL_TRY(rl_number_parse(line, &v[k], &line));
    if (*line)
        return RL_ERROR(RL_BAD_INPUT, "there is more than x y z and three angles: remove \"%.40s\"",
                        line);
    const double a = v[3] * M_PI / 180, b = v[4] * M_PI / 180, c = v[5] * M_PI / 180;
    const rl_vec3 tilted = rl_vec(sin(b) * sin(a), cos(a), cos(b) * sin(a));
    *cell = (rl_placed_cell){rl_vec(1e-6 * v[0], 1e-6 * v[1], 1e-6 * v[2]),
                             rl_vec(cos(c) * tilted.x - sin(c) * tilted.y,
                                    sin(c) * tilted.x + cos(c) * tilted.y, tilted.z)};
    return RL_OK;
}

static rl_status read_pos(const char *path, rl_item_list *list) {
    RL_SCOPED char *bytes = NULL;
    RL_SCOPED char *text = NULL;
    size_t size, capacity = 0;
    RL_TRY(rl_file_read(path, RL_LARGEST_CSV, &bytes, &size));
    rl_status status = rl_text_decode(bytes, size, &text);
    double stated = NAN;
    int number = 0;
    for (char *rest = text; rest && status == RL_OK; number++) {
        const char *line = strsep(&rest, "\n");
        if (!line[strspn(line, " \t")])
            continue;
        RL_TRY(rl_reserve(&list->items, &capacity, list->count + 1, sizeof(rl_placed_cell)));
        status = isnan(stated)
                     ? rl_number_parse(line, &stated, &line)
                     : parse_pos_line(line, (rl_placed_cell *)list->items + list->count++);
    }
    if (status != RL_OK)
        rl_error_prefix("%s:%d", path, number);
    else if (stated != (double)list->count)
        return RL_ERROR(
            RL_BAD_INPUT,
            "%s:1: it promises %g cells and holds %zu: correct the count, or copy the file again",
            path, stated, list->count);
    return status;
}

/* Tests the centre and the surface's extremes in 26 directions. */
static rl_status is_within(const rl_geometry *geometry, const rl_placed_cell *cell,
                           rl_crossings *row, bool *within) {
    const rl_ellipsoid body = rl_ellipsoid_of(&(rl_pose){
        .orientation = rl_rotation_from_x(rl_unit(cell->axis)), .semi_axes = cell->semi_axes});
    *within = rl_smallest(rl_sub(cell->position, geometry->box.low)) >= 0 &&
              rl_smallest(rl_sub(geometry->box.high, cell->position)) > 0;
    for (int n = 0; n < 27 && *within; n++) {
        const int direction[] = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
        const rl_vec3 reach =
            n == 13 ? rl_vec(0, 0, 0)
                    : rl_ellipsoid_extreme(&body, rl_vec(direction[0], direction[1], direction[2]));
        RL_TRY(rl_geometry_contains(geometry, rl_add(cell->position, reach), row, within));
    }
    return RL_OK;
}

rl_status rl_cell_file_read(const rl_document *document, rl_plan *plan) {
    rl_settings *s = &plan->settings;
    const char *path = s->cells.positions.text, *dot = strrchr(path, '.');
    const bool is_pos = dot && strcasecmp(dot, ".pos") == 0;
    const rl_status status = is_pos ? read_pos(path, &plan->placed) : read_csv(path, &plan->placed);
    if (status != RL_OK)
        return status == RL_BAD_INPUT ? rl_document_blame(document, "cells.positions") : status;
    /* HemoCell measures from the corner of its domain. */
    const rl_vec3 origin = rl_given(s->cells.origin.x) ? s->cells.origin
                           : is_pos                    ? plan->geometry->box.low
                                                       : rl_vec(0, 0, 0);
    RL_SCOPED_ROW rl_row row = {0};
    rl_placed_cell *cells = plan->placed.items;
    const size_t count = plan->placed.count;
    plan->placed.count = 0;
    for (size_t i = 0; i < count; i++) {
        const rl_placed_cell cell = {rl_add(origin, cells[i].position),
                                     rl_norm(cells[i].axis) > 0 ? cells[i].axis : rl_vec(0, 1, 0),
                                     s->cells.semi_axes};
        bool within;
        RL_TRY(is_within(plan->geometry, &cell, &row.crossings, &within));
        if (within)
            cells[plan->placed.count++] = cell;
    }
    plan->cells_outside = (int64_t)(count - plan->placed.count);
    if (plan->placed.count == 0)
        return RL_BAD_KEY(document, "cells.positions",
                          "none of its %zu cells is inside the vessel: check the units, or shift "
                          "them with cells.origin",
                          count);
    if (plan->cells_outside > 0)
        rl_note(&plan->notes,
                "%lld of the %zu cells in cells.positions lie outside the vessel or in its wall, "
                "and were left out",
                (long long)plan->cells_outside, count);
    return RL_OK;
}
