#include "checkpoint/average_state.h"

#include "checkpoint/state_columns.h"

/* A sum's table has a row for each item of each of these sets, and then of each block. */
enum { LAST, CURRENT, WHOLE, FIRST_BLOCK };

enum { CELL_COLUMNS = 6, MOST_CELL_COLUMNS = CELL_COLUMNS + RL_MOST_KINDS + 1 };

static const char *const CENTRES[] = {"centres_0", "centres_1", "centres_2",
                                      "centres_3", "centres_4", "centres_5"};
_Static_assert(RL_COUNT(CENTRES) == RL_MOST_KINDS, "each kind has a column");

/* Of a cell tally that lies so far into a row. */
static void list_cell_columns(size_t offset, const rl_suspension_options *cells,
                              rl_column *columns) {
    const int kinds = cells->kind_count;
    static const rl_column common[CELL_COLUMNS] = {
        REALS(rl_cell_tally, "samples", samples), REALS(rl_cell_tally, "volume", volume),
        REALS(rl_cell_tally, "travel", travel),   REALS(rl_cell_tally, "facing", facing),
        REALS(rl_cell_tally, "tilt", tilt),       REALS(rl_cell_tally, "bonds", bonds)};
    memcpy(columns, common, sizeof common);
    for (int k = 0; k < kinds; k++) {
        rl_column *column = &columns[CELL_COLUMNS + k];
        *column = (rl_column)REALS(rl_cell_tally, CENTRES[k], centres[0]);
        column->offset += (size_t)k * RL_CENTRE_BINS * sizeof(double);
    }
    if (rl_deforms(cells->kinds))
        columns[CELL_COLUMNS + kinds] = (rl_column)REALS(rl_cell_tally, "loads", loads);
    for (int c = 0; columns[c].name; c++)
        columns[c].offset += offset;
}

static rl_status transfer_cell_tally(const char *name, const rl_suspension_options *cells,
                                     rl_cell_tally *own, rl_archive *archive) {
    rl_column columns[MOST_CELL_COLUMNS + 1] = {0};
    list_cell_columns(0, cells, columns);
    rl_cell_tally all = *own;
    rl_cell_tally_collect(&archive->comm, &all);
    RL_TRY(rl_archive_struct(archive, &(rl_table){name, columns, sizeof all, false}, &all));
    if (archive->mode == RL_LOAD)
        *own = archive->comm.rank == 0 ? all : (rl_cell_tally){.samples = all.samples};
    return RL_OK;
}

static rl_status transfer_tallies(rl_simulation *s, rl_archive *archive) {
    enum { OWN_COLUMNS = 4 };
    rl_averages *a = &s->averages;
    const rl_suspension_options *cells = &s->plan.suspension;
    rl_column columns[OWN_COLUMNS + MOST_CELL_COLUMNS + 1] = {
        REALS(rl_tally, "steps", steps), REALS(rl_tally, "field_samples", field_samples),
        REALS(rl_tally, "speed", speed), REALS(rl_tally, "hematocrit", hematocrit)};
    list_cell_columns(offsetof(rl_tally, cells), cells, columns + OWN_COLUMNS);
    RL_TRY(transfer_cell_tally("tallies/current", cells, &a->blood.cells, archive));
    if (s->plan.period > 0)
        return transfer_cell_tally("tallies/whole", cells, &a->whole_blood.cells, archive);
    return RL_TRANSFER_LIST(
        archive, (&(rl_table){"tallies/blocks", columns, sizeof(rl_tally), false}), a->blocks);
}

static double *set_at(const rl_sums *sums, size_t index) {
    double *const first[FIRST_BLOCK] = {
        [LAST] = sums->last, [CURRENT] = sums->current, [WHOLE] = sums->whole};
    return index < FIRST_BLOCK ? first[index]
                               : sums->blocks.items + (index - FIRST_BLOCK) * sums->size;
}

/* A row is the steps that a set covers, and the parts of one item. */
static void copy_rows(const rl_sums *sums, const rl_sum_slot *slot, size_t count, double *rows,
                      bool into_rows) {
    const size_t size = slot->parts * sizeof *rows;
    for (size_t r = 0; r < count; r++) {
        double *row = rows + r * (1 + slot->parts),
               *steps = set_at(sums, r / slot->items) + slot->offset,
               *parts = steps + 1 + r % slot->items * slot->parts;
        if (into_rows) {
            row[0] = *steps;
            memcpy(row + 1, parts, size);
        } else {
            *steps = row[0];
            memcpy(parts, row + 1, size);
        }
    }
}

rl_status rl_sum_begin_late(rl_simulation *s, const rl_sum_slot *slot) {
    const rl_sums *sums = &s->averages.sums;
    for (size_t set = 0; set < FIRST_BLOCK + s->averages.blocks.count; set++)
        memset(set_at(sums, set) + slot->offset, 0,
               (1 + slot->items * slot->parts) * sizeof(double));
    return slot->sum->reduction == RL_SUM_RATE ? slot->sum->sample(s, sums->last + slot->offset + 1)
                                               : RL_OK;
}

static rl_status transfer_sum(rl_simulation *s, const rl_sum_slot *slot, rl_archive *archive) {
    const rl_sum *sum = slot->sum;
    const rl_sums *sums = &s->averages.sums;
    const rl_path name = rl_path_format("sums/%s", sum->name);
    rl_column columns[RL_MOST_PARTS + 2] = {{"steps", 0, RL_REAL_COLUMN, 1, false}};
    for (size_t p = 0; p < slot->parts; p++) {
        columns[1 + p] =
            (rl_column){sum->parts[p], (1 + p) * sizeof(double), RL_REAL_COLUMN, 1, false};
        if (rl_archive_lacks(archive, rl_path_format("%s/%s", name.text, sum->parts[p]).text))
            return rl_sum_begin_late(s, slot);
    }
    const rl_table table = {name.text, columns, (1 + slot->parts) * sizeof(double), false};
    const size_t count = (FIRST_BLOCK + s->averages.blocks.count) * slot->items;
    size_t found = count;
    RL_SCOPED void *rows = NULL;
    if (archive->mode != RL_LOAD) {
        rows = rl_allocate(count, table.row_size);
        RL_TRY(rl_agree(&archive->comm, rows ? RL_OK : RL_FAILED));
        copy_rows(sums, slot, count, rows, true);
        return rl_archive_table(archive, &table, &rows, &found);
    }
    RL_TRY(rl_archive_table(archive, &table, &rows, &found));
    if (found == count)
        copy_rows(sums, slot, count, rows, false);
    const bool holds =
        found == count && (!sum->still_holds || sum->still_holds(s, sums->last + slot->offset + 1));
    return holds ? RL_OK : rl_sum_begin_late(s, slot);
}

rl_status rl_averages_transfer(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {
        INTEGER(rl_averages, "from", from),
        REALS(rl_averages, "steps", steps),
        REALS(rl_averages, "whole_steps", whole_steps),
        REALS(rl_averages, "closed_steps", closed_steps),
        REALS(rl_averages, "field_samples", blood.field_samples),
        REALS(rl_averages, "whole_field_samples", whole_blood.field_samples),
        {0}};
    rl_averages *a = &s->averages;
    RL_TRY(rl_archive_struct(archive, &(rl_table){"averages", columns, sizeof *a, false}, a));
    if (s->suspension)
        RL_TRY(transfer_tallies(s, archive));
    while (a->sums.blocks.count < a->blocks.count * a->sums.size)
        RL_TRY(rl_agree(&archive->comm, rl_sums_close_block(&a->sums)));
    for (size_t n = 0; n < a->sums.count; n++)
        if (!a->sums.slots[n].is_final)
            RL_TRY(transfer_sum(s, &a->sums.slots[n], archive));
    return RL_OK;
}
