#include "case/cell_tables.h"

#include "base/text.h"
#include "formats/columns.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { NUMBERS_A_CELL = sizeof(rl_listed_cell) / sizeof(double), MOST_NAMES = 16 };

/* "?" stands for x, y or z, and "#" for 0, 1 or 2. After our own come those of ParaView, STAR-CCM+,
 * Fluent and COMSOL, and what people write. */
static const char *const POSITION_NAMES[MOST_NAMES] = {"?",
                                                       "points_#",
                                                       "position_?",
                                                       "?_coordinate",
                                                       "particle_?_position",
                                                       "q?",
                                                       "position_#",
                                                       "pos_?",
                                                       "?_position",
                                                       "?_pos",
                                                       "centre_?",
                                                       "center_?",
                                                       "centroid_?",
                                                       "c?"};
static const char *const AXIS_NAMES[MOST_NAMES] = {
    "axis_?",    "axis_#",        "n?",          "normal_?", "normal_#",
    "normals_#", "orientation_?", "direction_?", "dir_?",    "director_?"};

static rl_status take_component(rl_csv *csv, const char *const *patterns, int k,
                                rl_wanted_column wanted, int *column) {
    rl_label spelt[MOST_NAMES];
    const char *names[MOST_NAMES] = {0};
    for (int n = 0; patterns[n]; n++) {
        snprintf(spelt[n].text, sizeof spelt[n], "%s", patterns[n]);
        char *mark = spelt[n].text + strcspn(spelt[n].text, "?#");
        *mark = (*mark == '?' ? "xyz" : "012")[k];
        names[n] = spelt[n].text;
    }
    wanted.names = names;
    return rl_column_take(csv, wanted, column);
}

static rl_status lacks(const rl_csv *csv, const char *name) {
    return RL_ERROR(RL_BAD_INPUT,
                    "%s:%d: there is no column \"%s\": add it, or say which it is, by its name or "
                    "its number from 1, as in cells: {columns: {%s: ...}}; %s",
                    csv->name, csv->header_line, name, name, rl_columns_listed(csv).text);
}

static rl_status read_positions(rl_csv *csv, const rl_position_columns *chosen, const char *unit,
                                rl_listed_cell *cells) {
    const char *const choices[] = {chosen->x.text, chosen->y.text, chosen->z.text};
    const bool in_order = !csv->has_header && csv->columns == 3;
    for (int k = 0; k < 3; k++) {
        const char name[] = {"xyz"[k], '\0'}, number[] = {"123"[k], '\0'};
        const rl_wanted_column wanted = {.chosen = in_order && !*choices[k] ? number : choices[k],
                                         .dimension = &rl_length};
        int column;
        RL_TRY(take_component(csv, POSITION_NAMES, k, wanted, &column));
        if (column < 0)
            return lacks(csv, name);
        RL_TRY(rl_column_give_unit(csv, column, &rl_length, unit));
        if (!*rl_column_unit(csv, column))
            return RL_ERROR(RL_BAD_INPUT,
                            "%s:%d: column %s: there is no unit: with the file's own, write "
                            "cells: {position_unit: um}, or \"%s (um)\" in the header",
                            csv->name, csv->header_line, rl_csv_title(csv, column).text, name);
        RL_TRY(rl_csv_numbers(csv, column, &rl_length, false, &cells->cell.position.at[k],
                              NUMBERS_A_CELL));
    }
    return RL_OK;
}

static rl_status read_axes(rl_csv *csv, const rl_position_columns *chosen, rl_listed_cell *cells) {
    static const char *const names[] = {"axis_x", "axis_y", "axis_z"};
    const char *const choices[] = {chosen->axis_x.text, chosen->axis_y.text, chosen->axis_z.text};
    int columns[3], found = 0;
    for (int k = 0; k < 3; k++) {
        RL_TRY(take_component(csv, AXIS_NAMES, k, (rl_wanted_column){.chosen = choices[k]},
                              &columns[k]));
        found += columns[k] >= 0;
    }
    for (int k = 0; k < 3 && found > 0; k++) {
        if (columns[k] >= 0)
            RL_TRY(rl_csv_numbers(csv, columns[k], NULL, false, &cells->cell.axis.at[k],
                                  NUMBERS_A_CELL));
        else if (!*choices[k] && (columns[0] >= 0 || rl_column_misspelt(csv, names[k]) >= 0))
            return lacks(csv, names[k]);
        else if (!*choices[k])
            rl_note(csv->notes, "%.80s has no column \"%s\", so that is zero",
                    rl_file_title(csv->name), names[k]);
    }
    for (size_t row = 0; row < csv->lines.count && found > 0; row++)
        if (rl_norm(cells[row].cell.axis) == 0) {
            rl_note(csv->notes, "%.80s:%d: an axis of zero, here and below, is taken along y",
                    rl_file_title(csv->name), csv->lines.items[row]);
            break;
        }
    return RL_OK;
}

rl_status rl_cell_csv_read(const char *path, const rl_position_columns *chosen, const char *unit,
                           rl_listed_cells *cells, rl_notes *notes) {
    RL_SCOPED_CSV rl_csv csv = {0};
    RL_TRY(rl_csv_read(path, RL_NAMES("x", "points_0", "position_x", "x_coordinate"), notes, &csv));
    RL_TRY(RL_NEW(cells->items, csv.lines.count));
    cells->count = cells->capacity = csv.lines.count;
    for (size_t row = 0; row < cells->count; row++)
        cells->items[row].line = csv.lines.items[row];
    RL_TRY(read_positions(&csv, chosen, unit, cells->items));
    RL_TRY(read_axes(&csv, chosen, cells->items));
    rl_columns_note_unused(&csv, 4);
    return RL_OK;
}

/* A line is x y z a b c, in micrometres and degrees. The axis is Rz(c) Ry(b) Rx(a) e_y. */
static rl_status parse_pos_line(const char *line, rl_placed_cell *cell) {
    double v[6];
    for (int k = 0; k < 6; k++) {
        if (!*line)
            return RL_ERROR(RL_BAD_INPUT, "this row has %d numbers: give x y z and three angles",
                            k);
        RL_TRY(rl_number_parse(line, &v[k], &line));
    }
    if (*line)
        return RL_ERROR(RL_BAD_INPUT, "there is more than x y z and three angles: remove \"%.40s\"",
                        line);
    const double a = v[3] * M_PI / 180, b = v[4] * M_PI / 180, c = v[5] * M_PI / 180;
    const rl_vec3 tilted = rl_vec(sin(b) * sin(a), cos(a), cos(b) * sin(a));
    *cell = (rl_placed_cell){.position = rl_vec(1e-6 * v[0], 1e-6 * v[1], 1e-6 * v[2]),
                             .axis = rl_vec(cos(c) * tilted.x - sin(c) * tilted.y,
                                            sin(c) * tilted.x + cos(c) * tilted.y, tilted.z)};
    return RL_OK;
}

typedef struct {
    double counts[2]; /* of red cells, and in an older layout of the platelets after them */
    int given;
    size_t rows;
} pos_tally;

/* Whether the line is one or two counts, which are then added. */
static bool add_counts(const char *line, pos_tally *tally) {
    pos_tally more = *tally;
    for (double count; *line; more.counts[more.given++] = count)
        if (more.given == 2 || rl_number_parse(line, &count, &line) != RL_OK || count < 0 ||
            count != floor(count))
            return false;
    *tally = more;
    return true;
}

static rl_status take_pos_line(const char *line, int number, pos_tally *tally,
                               rl_listed_cells *cells) {
    line += strspn(line, " \t");
    if (!*line || *line == '#' || (tally->rows == 0 && add_counts(line, tally)))
        return RL_OK;
    if (tally->given == 0) { /* words may follow the count */
        const char *rest;
        if (rl_number_parse(line, tally->counts, &rest) != RL_OK || rl_begins_with_number(rest) ||
            tally->counts[0] < 0 || tally->counts[0] != floor(tally->counts[0]))
            return RL_ERROR(RL_BAD_INPUT, "this is no count: begin with the number of cells");
        tally->given = 1;
        return RL_OK;
    }
    if ((double)++tally->rows > tally->counts[0])
        return RL_OK;
    rl_listed_cell listed = {.line = number};
    RL_TRY(parse_pos_line(line, &listed.cell));
    return RL_APPEND(*cells, listed);
}

static void note_rest(const char *name, const pos_tally *tally, size_t taken, rl_notes *notes) {
    if (tally->counts[1] > 0)
        rl_note(notes,
                "%.80s has two counts, of red cells and of platelets: its first %zu rows are read, "
                "and the %zu after them are left out",
                name, taken, tally->rows - taken);
    else if (taken == 0)
        rl_note(notes, "the count in %.80s is 0, so there are no cells", name);
    else if (tally->rows > taken)
        rl_note(notes, "the count in %.80s is %zu, so only the first %zu of its %zu rows are read",
                name, taken, taken, tally->rows);
    if (taken > 0 && (strncasecmp(name, "PLT", 3) == 0 || strncasecmp(name, "WBC", 3) == 0))
        rl_note(notes,
                "by its name %.80s holds no red cells, but its cells are as the case has them: see "
                "cells.semi_axes",
                name);
}

rl_status rl_cell_pos_read(const char *path, rl_listed_cells *cells, rl_notes *notes) {
    RL_SCOPED char *bytes = NULL;
    RL_SCOPED char *text = NULL;
    size_t size;
    RL_TRY(rl_file_read(path, RL_LARGEST_CSV, &bytes, &size));
    rl_status status = rl_text_decode(bytes, size, &text);
    pos_tally tally = {0};
    int number = 0;
    for (char *rest = text; rest && status == RL_OK;)
        status = take_pos_line(strsep(&rest, "\n"), ++number, &tally, cells);
    if (status != RL_OK) {
        rl_error_prefix("%s:%d", path, rl_imax(number, 1));
        return status;
    }
    if (tally.given == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s:1: the file is empty: copy it again", path);
    if ((double)tally.rows < tally.counts[0] + tally.counts[1])
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:1: it promises %.15g cells and holds %zu: correct the count, or copy "
                        "the file again",
                        path, tally.counts[0] + tally.counts[1], tally.rows);
    note_rest(rl_file_title(path), &tally, cells->count, notes);
    return RL_OK;
}
