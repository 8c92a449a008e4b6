#include "formats/pathlines.h"

#include <string.h>

enum { NUMBERS_A_ROW = sizeof(rl_path_row) / sizeof(double) };

/* The most that the gradient may change, relative to itself, while it is held constant. */
static const double LARGEST_CHANGE = 0.01;

/* The most strain, and seconds, between two rows. */
static const double LARGEST_STRAIN = 1e9, LONGEST_TIME = 1e5;

/* A scalar stands for simple shear. */
static rl_status read_gradients(rl_pathlines *p, const rl_pathline_columns *columns,
                                double viscosity) {
    for (int k = 0; k < 9; k++)
        if (columns->gradient[k] >= 0)
            RL_TRY(rl_csv_numbers(&p->csv, columns->gradient[k], &rl_shear_rate, true,
                                  &p->rows->gradient.row[k / 3].at[k % 3], NUMBERS_A_ROW));
    const int scalar = rl_imax(columns->shear_rate, columns->stress);
    if (scalar < 0)
        return RL_OK;
    const bool is_stress = scalar == columns->stress;
    RL_TRY(rl_csv_numbers(&p->csv, scalar, is_stress ? &rl_pressure : &rl_shear_rate, true,
                          &p->rows->gradient.row[0].y, NUMBERS_A_ROW));
    for (size_t row = 0; row < p->count && is_stress; row++)
        p->rows[row].gradient.row[0].y /= viscosity;
    rl_note(p->csv.notes,
            "there is no velocity gradient, so the column %s is taken as the %s of simple shear. "
            "The cells' shape, and the index from it, then miss any extension or turning of the "
            "flow",
            rl_csv_title(&p->csv, scalar).text,
            is_stress ? rl_path_format("stress, at a viscosity of %g mPa s,", 1e3 * viscosity).text
                      : "rate");
    return RL_OK;
}

static int by_label(const void *left, const void *right, void *rows) {
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    const int order =
        strcmp(((const rl_path_row *)rows)[a].label, ((const rl_path_row *)rows)[b].label);
    return order ? order : (a > b) - (a < b);
}

/* ParaView's streamlines have no id, but each begins at time zero. */
static rl_status link_rows(rl_pathlines *p, int id, bool restarts) {
    RL_SCOPED size_t *order = NULL;
    RL_TRY(RL_NEW(order, p->count));
    for (size_t row = 0; row < p->count; row++) {
        order[row] = row;
        p->rows[row].label = id >= 0 ? rl_csv_field(&p->csv, row, id) : NULL;
    }
    if (id >= 0)
        qsort_r(order, p->count, sizeof *order, by_label, p->rows);
    for (size_t n = 0; n < p->count; n++) {
        rl_path_row *row = &p->rows[order[n]], *before = &p->rows[order[n > 0 ? n - 1 : 0]];
        const double rate = rl_max(rl_mat3_norm(&row->gradient), rl_mat3_norm(&before->gradient));
        if (n == 0 || (id >= 0 && strcmp(row->label, before->label) != 0) ||
            (restarts && row->time == 0))
            RL_TRY(RL_APPEND(p->starts, order[n]));
        else if (row->time < before->time)
            return RL_ERROR(
                RL_BAD_INPUT,
                "%s:%d: the time goes back here: sort the rows, name the column that tells "
                "pathlines apart with --column id=NAME, or trace forwards only",
                p->csv.name, p->csv.lines.items[order[n]]);
        else if (row->time - before->time > LONGEST_TIME ||
                 (row->time - before->time) * rate > LARGEST_STRAIN)
            return RL_ERROR(RL_BAD_INPUT,
                            "%s:%d: the time or the gradient here is out of all range: check that "
                            "they are in SI",
                            p->csv.name, p->csv.lines.items[order[n]]);
        else
            before->next = order[n];
        row->path = p->starts.count - 1;
    }
    p->has_ids = p->has_ids || p->starts.count > 1;
    return RL_OK;
}

static void note_timeless(const rl_pathlines *p, int time) {
    for (size_t n = 0; n < p->starts.count; n++) {
        const rl_path_row *first = &p->rows[p->starts.items[n]], *last = first;
        const int line = p->csv.lines.items[p->starts.items[n]];
        while (last->next)
            last = &p->rows[last->next];
        if (last->time > first->time)
            continue;
        if (last == first)
            rl_note(p->csv.notes,
                    "%s:%d: this is the only row of its pathline, so no time passes on it",
                    p->csv.name, line);
        else
            rl_note(p->csv.notes,
                    "%s:%d: no time passes on this pathline: if the column %s is not its time, add "
                    "--column t=NAME",
                    p->csv.name, line, rl_csv_title(&p->csv, time).text);
        return;
    }
}

rl_status rl_pathlines_read(const char *path, const rl_pathline_choices *choices, double viscosity,
                            rl_pathlines *p, rl_notes *notes) {
    rl_pathline_columns columns;
    RL_TRY(rl_pathline_table_read(path, choices, notes, &p->csv, &columns));
    p->count = p->csv.lines.count;
    p->has_ids = columns.id >= 0;
    RL_TRY(RL_NEW(p->rows, p->count));
    RL_TRY(rl_csv_numbers(&p->csv, columns.time, &rl_time, true, &p->rows->time, NUMBERS_A_ROW));
    RL_TRY(read_gradients(p, &columns, viscosity));
    RL_TRY(link_rows(p, columns.id, columns.restarts));
    if (rl_columns_note_unused(&p->csv, RL_MOST_NOTES / 2) > 0 && !p->has_ids)
        rl_note(notes, "all rows are taken as one pathline: if a column tells several apart, add "
                       "--column id=NAME");
    note_timeless(p, columns.time);
    return RL_OK;
}

void rl_pathlines_free(rl_pathlines *paths) {
    rl_csv_free(&paths->csv);
    free(paths->rows);
    free(paths->starts.items);
}

typedef struct {
    size_t row;
    int piece, pieces; /* of the way to the next row */
} cursor;

/* Queues the next piece of a path, and returns false at its end. */
static bool go_on(const rl_pathlines *p, cursor *at, double *states, rl_damage_queue *queue) {
    const size_t width = (size_t)rl_component_count(queue->model);
    if (at->pieces > 0 && at->piece == at->pieces)
        *at = (cursor){p->rows[at->row].next, 0, 0};
    const rl_path_row *from = &p->rows[at->row], *to = &p->rows[from->next];
    if (!from->next)
        return false;
    rl_mat3 change, held;
    for (int k = 0; k < 3; k++)
        change.row[k] = rl_sub(to->gradient.row[k], from->gradient.row[k]);
    if (at->pieces == 0) {
        at->pieces = 1 + (int)rl_max(rl_mat3_norm(&change) /
                                         (LARGEST_CHANGE * rl_max(rl_mat3_norm(&from->gradient),
                                                                  rl_mat3_norm(&to->gradient))),
                                     0);
        memcpy(states + from->next * width, states + at->row * width, width * sizeof *states);
    }
    for (int k = 0; k < 3; k++)
        held.row[k] =
            rl_add_scaled(from->gradient.row[k], (at->piece + 0.5) / at->pieces, change.row[k]);
    rl_damage_queue_add(queue, &held, (to->time - from->time) / at->pieces,
                        states + from->next * width);
    at->piece++;
    return true;
}

rl_status rl_pathlines_follow(const rl_pathlines *p, const rl_damage_model *model, double **states,
                              rl_notes *notes) {
    const size_t width = (size_t)rl_component_count(model);
    RL_TRY(RL_NEW(*states, p->count * width));
#pragma omp parallel for schedule(dynamic)
    for (size_t first = 0; first < p->starts.count; first += RL_BATCH) {
        rl_damage_queue queue = {model, rl_isa_best()};
        cursor cursors[RL_BATCH];
        const size_t count =
            p->starts.count - first < RL_BATCH ? p->starts.count - first : RL_BATCH;
        for (size_t n = 0; n < count; n++)
            cursors[n] = (cursor){p->starts.items[first + n], 0, 0};
        for (bool going = true; going; rl_damage_queue_flush(&queue)) {
            going = false;
            for (size_t n = 0; n < count; n++)
                going = go_on(p, &cursors[n], *states, &queue) || going;
        }
    }
    for (size_t row = 0; row < p->count; row++)
        if ((*states)[row * width + RL_LOG_LAMBDA1] > log(0.999 * RL_LARGEST_STRETCH)) {
            rl_note(notes,
                    "%s:%d: from here the flow stretches cells without bound, and lambda1 is held "
                    "at %g",
                    p->csv.name, p->csv.lines.items[row], RL_LARGEST_STRETCH);
            break;
        }
    return RL_OK;
}
