/* The structs and sizes here are those of the file, so they never change. */
#include "checkpoint/format_1.h"

#include "checkpoint/average_state.h"
#include "checkpoint/record_state.h"
#include "checkpoint/state_columns.h"

enum { KINDS = 6, CENTRE_BINS = 100, PROFILE_BINS = 400 };

typedef struct {
    double flow_rate, pressure_gradient, wall_power, mean_square_speed, peak_speed, cell_flow_rate;
} readings;

typedef struct {
    readings latest, average_sum, row_sum, window_sum, last_window;
    int64_t steady, average_from;
    double last_effective_shear, average_steps, field_samples, row_steps, window_steps, last_change;
    double greatest_imbalance, greatest_inflow;
} record;

typedef struct {
    double time;
    readings means;
    double effective_shear, stress_hemolysis, strain_hemolysis;
} history_row;

typedef struct {
    double flow_rate, pressure, hematocrit;
} passage;

typedef struct {
    passage latest, sum, window, last_window;
    double first_volume; /* of the cells that had entered when the averages began */
} opening;

typedef struct {
    double centres[KINDS][CENTRE_BINS], volume[KINDS], travel[KINDS];
    double facing[CENTRE_BINS], tilt[CENTRE_BINS], bonds, samples;
} cell_tally;

typedef struct {
    double field_samples, steps, flow_rate, pressure_gradient, wall_power, cell_flow_rate;
    double speed[PROFILE_BINS], hematocrit[PROFILE_BINS];
    cell_tally cells;
} block;

bool rl_is_format_1(const rl_archive *archive) {
    return rl_archive_lacks(archive, "averages");
}

/* Sets one part of a named sum, if the simulation has it. */
static void put(const rl_sums *sums, double *set, double steps, const char *name, size_t item,
                const char *part, double value) {
    const rl_sum_slot *slot = rl_sums_find(sums, name);
    for (size_t p = 0; slot && p < slot->parts; p++)
        if (strcmp(slot->sum->parts[p], part) == 0) {
            set[slot->offset] = steps;
            set[slot->offset + 1 + item * slot->parts + p] = value;
        }
}

static void put_flow(const rl_sums *sums, double *set, double steps, const readings *sum) {
    put(sums, set, steps, "flow", 0, "flow_rate", sum->flow_rate);
    put(sums, set, steps, "flow", 0, "pressure_gradient", sum->pressure_gradient);
    put(sums, set, steps, "flow", 0, "wall_power", sum->wall_power);
    put(sums, set, steps, "flow", 0, "peak_speed", sum->peak_speed);
    put(sums, set, steps, "flow", 0, "cell_flow_rate", sum->cell_flow_rate);
}

static rl_readings readings_of(const readings *r) {
    return (rl_readings){{[RL_FLOW_RATE] = r->flow_rate,
                          [RL_PRESSURE_GRADIENT] = r->pressure_gradient,
                          [RL_WALL_POWER] = r->wall_power,
                          [RL_MEAN_SQUARE_SPEED] = r->mean_square_speed,
                          [RL_PEAK_SPEED] = r->peak_speed,
                          [RL_CELL_FLOW_RATE] = r->cell_flow_rate}};
}

static rl_status load_record(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {
        REALS(record, "latest", latest),
        INTEGER(record, "steady", steady),
        REALS(record, "last_effective_shear", last_effective_shear),
        INTEGER(record, "average_from", average_from),
        REALS(record, "average_sum", average_sum),
        REALS(record, "average_steps", average_steps),
        REALS(record, "field_samples", field_samples),
        REALS(record, "row_sum", row_sum),
        REALS(record, "row_steps", row_steps),
        REALS(record, "window_sum", window_sum),
        REALS(record, "window_steps", window_steps),
        REALS(record, "last_window", last_window),
        REALS(record, "last_change", last_change),
        {"greatest_imbalance", offsetof(record, greatest_imbalance), RL_REAL_COLUMN, 1, true},
        {"greatest_inflow", offsetof(record, greatest_inflow), RL_REAL_COLUMN, 1, true},
        {0}};
    record r = {0};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"record", columns, sizeof r, false}, &r));
    s->latest = readings_of(&r.latest);
    s->clock.steady = r.steady;
    s->clock.last_effective_shear = r.last_effective_shear;
    s->record.since_row = (rl_average){.sum = readings_of(&r.row_sum), .count = r.row_steps};
    s->record.window = (rl_average){.sum = readings_of(&r.window_sum), .count = r.window_steps};
    s->record.last_window = readings_of(&r.last_window);
    s->record.last_change = r.last_change;
    rl_averages *a = &s->averages;
    a->from = r.average_from;
    a->steps = r.average_steps;
    a->blood.field_samples = r.field_samples;
    put_flow(&a->sums, a->sums.current, a->steps, &r.average_sum);
    if (r.greatest_inflow > 0) {
        put(&a->sums, a->sums.current, a->steps, "imbalance", 0, "net", r.greatest_imbalance);
        put(&a->sums, a->sums.current, a->steps, "imbalance", 0, "inflow", r.greatest_inflow);
    }
    return RL_OK;
}

static rl_status load_history(rl_record *into, rl_archive *archive) {
    static const rl_column columns[] = {REALS(history_row, "time", time),
                                        REALS(history_row, "readings", means),
                                        REALS(history_row, "effective_shear", effective_shear),
                                        REALS(history_row, "stress_hemolysis", stress_hemolysis),
                                        REALS(history_row, "strain_hemolysis", strain_hemolysis),
                                        {0}};
    static const rl_column log[] = {{"values", 0, RL_REAL_COLUMN, 1, false}, {0}};
    RL_SCOPED void *rows = NULL;
    size_t count;
    RL_TRY(rl_archive_table(archive, &(rl_table){"history", columns, sizeof(history_row), false},
                            &rows, &count));
    RL_TRY(rl_agree(&archive->comm, RL_RESERVE(into->history, count)));
    for (const history_row *row = rows; into->history.count < count; row++)
        into->history.items[into->history.count++] =
            (rl_history_row){.time = row->time,
                             .readings = readings_of(&row->means),
                             .effective_shear = row->effective_shear,
                             .stress_hemolysis = row->stress_hemolysis,
                             .strain_hemolysis = row->strain_hemolysis};
    return RL_TRANSFER_LIST(archive, (&(rl_table){"log", log, sizeof(double), false}), into->log);
}

static rl_passage passage_of(passage p) {
    return (rl_passage){
        .flow_rate = p.flow_rate, .pressure = p.pressure, .hematocrit = p.hematocrit};
}

static rl_status load_openings(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {REALS(opening, "latest", latest),
                                        REALS(opening, "sum", sum),
                                        REALS(opening, "window", window),
                                        REALS(opening, "last_window", last_window),
                                        REALS(opening, "first_volume", first_volume),
                                        {0}};
    const rl_scene scene = rl_simulation_scene(s);
    const rl_sums *sums = &s->averages.sums;
    const double steps = s->averages.steps;
    RL_SCOPED opening *stored = NULL;
    RL_TRY(rl_agree(&archive->comm, RL_NEW(stored, s->plan.opening_count)));
    RL_TRY(rl_archive_array(archive, &(rl_table){"accounts", columns, sizeof *stored, false},
                            stored, s->plan.opening_count));
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        s->record.openings[o] =
            (rl_opening_average){.latest = passage_of(stored[o].latest),
                                 .window = passage_of(stored[o].window),
                                 .last_window = passage_of(stored[o].last_window)};
        put(sums, sums->current, steps, "openings", o, "flow_rate", stored[o].sum.flow_rate);
        put(sums, sums->current, steps, "openings", o, "pressure", stored[o].sum.pressure);
        put(sums, sums->current, steps, "openings", o, "hematocrit", stored[o].sum.hematocrit);
        if (steps > 0)
            put(sums, sums->current, steps, "cell_passage", o, "volume",
                rl_opening_cell_volume(&scene, o) - stored[o].first_volume);
    }
    return RL_OK;
}

static rl_status load_body(rl_simulation *s, int body, rl_archive *archive) {
    static const char *const parts[] = {"force_x",  "force_y",  "force_z", "moment_x",
                                        "moment_y", "moment_z", "power"};
    static const rl_column columns[] = {{"sum", 0, RL_REAL_COLUMN, RL_COUNT(parts), false}, {0}};
    const rl_path name = rl_path_format("body_%d/load", body);
    double load[RL_COUNT(parts)];
    RL_TRY(rl_archive_struct(archive, &(rl_table){name.text, columns, sizeof load, false}, load));
    for (size_t p = 0; p < RL_COUNT(parts); p++)
        put(&s->averages.sums, s->averages.sums.current, s->averages.steps, "body_loads",
            (size_t)body, parts[p], load[p]);
    return RL_OK;
}

static void copy_cell_tally(const cell_tally *from, rl_cell_tally *to) {
    _Static_assert((int)RL_MOST_KINDS >= KINDS && (int)RL_CENTRE_BINS == CENTRE_BINS,
                   "other bins need these shared out among them");
    *to = (rl_cell_tally){.bonds = from->bonds, .samples = from->samples};
    memcpy(to->centres, from->centres, sizeof from->centres);
    memcpy(to->volume, from->volume, sizeof from->volume);
    memcpy(to->travel, from->travel, sizeof from->travel);
    memcpy(to->facing, from->facing, sizeof from->facing);
    memcpy(to->tilt, from->tilt, sizeof from->tilt);
}

static rl_status add_block(const block *from, rl_averages *a) {
    _Static_assert((int)RL_MOST_BINS == PROFILE_BINS,
                   "other bins need these shared out among them");
    RL_TRY(RL_RESERVE(a->blocks, a->blocks.count + 1));
    RL_TRY(rl_sums_close_block(&a->sums));
    rl_tally *to = &a->blocks.items[a->blocks.count++];
    *to = (rl_tally){.steps = from->steps, .field_samples = from->field_samples};
    memcpy(to->speed, from->speed, sizeof from->speed);
    memcpy(to->hematocrit, from->hematocrit, sizeof from->hematocrit);
    copy_cell_tally(&from->cells, &to->cells);
    put_flow(&a->sums, a->sums.blocks.items + a->sums.blocks.count - a->sums.size, from->steps,
             &(readings){.flow_rate = from->flow_rate,
                         .pressure_gradient = from->pressure_gradient,
                         .wall_power = from->wall_power,
                         .cell_flow_rate = from->cell_flow_rate});
    return RL_OK;
}

/* The earliest checkpoints lack them, and give errors and the cells' statistics from where they
 * resume. */
static rl_status load_tallies(rl_averages *a, rl_archive *archive) {
    static const rl_column of_cells[] = {
        {"sums", 0, RL_REAL_COLUMN, sizeof(cell_tally) / RL_REAL_SIZE, false}, {0}};
    static const rl_column of_blocks[] = {
        {"sums", 0, RL_REAL_COLUMN, sizeof(block) / RL_REAL_SIZE, false}, {0}};
    if (rl_archive_lacks(archive, "cell_tally"))
        return RL_OK;
    cell_tally all;
    RL_TRY(
        rl_archive_struct(archive, &(rl_table){"cell_tally", of_cells, sizeof all, false}, &all));
    if (archive->comm.rank == 0)
        copy_cell_tally(&all, &a->blood.cells);
    a->blood.cells.samples = all.samples;
    RL_SCOPED void *blocks = NULL;
    size_t count;
    RL_TRY(rl_archive_table(archive, &(rl_table){"blocks", of_blocks, sizeof(block), false},
                            &blocks, &count));
    for (size_t b = 0; b < count; b++)
        RL_TRY(rl_agree(&archive->comm, add_block((const block *)blocks + b, a)));
    return RL_OK;
}

/* Where the averages begin is now said anew with each summary. */
static rl_status load_notes(rl_notes *notes, rl_archive *archive) {
    static const char outdated[] = "averages begin at ";
    rl_notes stored = {0};
    RL_TRY(rl_notes_transfer(&stored, archive));
    for (int n = 0; n < stored.count; n++)
        if (strncmp(stored.text[n], outdated, strlen(outdated)) != 0)
            rl_note(notes, "%s", stored.text[n]);
    return RL_OK;
}

rl_status rl_format_1_load(rl_simulation *s, rl_archive *archive) {
    for (size_t n = 0; n < s->averages.sums.count; n++)
        RL_TRY(rl_sum_begin_late(s, &s->averages.sums.slots[n]));
    if (s->suspension) /* first, so that its blocks hold no other sums */
        RL_TRY(load_tallies(&s->averages, archive));
    RL_TRY(load_record(s, archive));
    RL_TRY(load_history(&s->record, archive));
    RL_TRY(load_openings(s, archive));
    for (int b = 0; b < s->plan.bodies.count; b++)
        RL_TRY(load_body(s, b, archive));
    RL_TRY(load_notes(&s->plan.notes, archive));
    if (s->plan.packing.count > 0 && s->clock.step > 0)
        rl_note(&s->plan.notes,
                "cells.deepest_overlap and cells.stopped_at_wall count from step %lld, since that "
                "checkpoint's format did not keep them",
                (long long)s->clock.step);
    return RL_OK;
}
