#include "checkpoint/record_state.h"

#include "checkpoint/state_columns.h"

static void list_readings(size_t offset, rl_column *columns) {
    for (size_t k = 0; k < RL_READINGS; k++)
        columns[k] = (rl_column){.name = rl_reading_names[k],
                                 .offset = offset + k * sizeof(double),
                                 .type = RL_REAL_COLUMN,
                                 .width = 1,
                                 .optional = true};
}

static rl_status transfer_readings(const char *name, rl_readings *readings, rl_archive *archive) {
    rl_column columns[RL_READINGS + 1] = {0};
    list_readings(0, columns);
    return rl_archive_struct(archive, &(rl_table){name, columns, sizeof *readings, false},
                             readings);
}

static rl_status transfer_monitor(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {
        INTEGER(rl_simulation, "steady", clock.steady),
        REALS(rl_simulation, "last_effective_shear", clock.last_effective_shear),
        REALS(rl_simulation, "row_steps", record.since_row.count),
        REALS(rl_simulation, "window_steps", record.window.count),
        REALS(rl_simulation, "last_change", record.last_change),
        {0}};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"monitor", columns, sizeof *s, false}, s));
    RL_TRY(transfer_readings("readings/latest", &s->latest, archive));
    RL_TRY(transfer_readings("readings/row_sum", &s->record.since_row.sum, archive));
    RL_TRY(transfer_readings("readings/window_sum", &s->record.window.sum, archive));
    return transfer_readings("readings/last_window", &s->record.last_window, archive);
}

static rl_status transfer_openings(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {
        REALS(rl_opening_average, "flow_rate", latest.flow_rate),
        REALS(rl_opening_average, "pressure", latest.pressure),
        REALS(rl_opening_average, "hematocrit", latest.hematocrit),
        REALS(rl_opening_average, "window_flow_rate", window.flow_rate),
        REALS(rl_opening_average, "window_pressure", window.pressure),
        REALS(rl_opening_average, "last_window_flow_rate", last_window.flow_rate),
        REALS(rl_opening_average, "last_window_pressure", last_window.pressure),
        {0}};
    return rl_archive_array(
        archive, &(rl_table){"readings/openings", columns, sizeof(rl_opening_average), false},
        s->record.openings, s->plan.opening_count);
}

static rl_status transfer_history(rl_record *record, rl_archive *archive) {
    enum { OWN_COLUMNS = 4 };
    rl_column columns[OWN_COLUMNS + RL_READINGS + 1] = {
        REALS(rl_history_row, "time", time),
        REALS(rl_history_row, "effective_shear", effective_shear),
        REALS(rl_history_row, "stress_hemolysis", stress_hemolysis),
        REALS(rl_history_row, "strain_hemolysis", strain_hemolysis)};
    list_readings(offsetof(rl_history_row, readings), columns + OWN_COLUMNS);
    return RL_TRANSFER_LIST(
        archive, (&(rl_table){"history", columns, sizeof(rl_history_row), false}), record->history);
}

/* A stretch of each row of the log: so many items, each with these values. */
typedef struct {
    const char *name;
    size_t items;
    const char *values[RL_LOAD_VALUES + 1];
} log_part;

static rl_status transfer_log_part(const log_part *part, size_t width, size_t *first,
                                   rl_record *record, rl_archive *archive) {
    rl_column columns[RL_COUNT(part->values)] = {0};
    size_t count = 0;
    for (; part->values[count]; count++)
        columns[count] =
            (rl_column){part->values[count], count * sizeof(double), RL_REAL_COLUMN, 1, false};
    const size_t rows = record->log.count / width, length = part->items * count;
    RL_SCOPED double *packed = NULL;
    RL_TRY(rl_agree(&archive->comm, RL_NEW(packed, rows * length)));
    for (size_t r = 0; r < rows; r++)
        memcpy(packed + r * length, record->log.items + r * width + *first,
               length * sizeof *packed);
    RL_TRY(rl_archive_array(archive,
                            &(rl_table){part->name, columns, count * sizeof(double), false}, packed,
                            rows * part->items));
    for (size_t r = 0; r < rows; r++)
        memcpy(record->log.items + r * width + *first, packed + r * length,
               length * sizeof *packed);
    *first += length;
    return RL_OK;
}

static rl_status transfer_log(rl_simulation *s, rl_archive *archive) {
    static const rl_column size[] = {{"rows", 0, RL_INTEGER_COLUMN, 1, false}, {0}};
    const log_part parts[] = {
        {"log/times", 1, {"time"}},
        {"log/openings", s->plan.opening_count, {"flow_rate", "pressure"}},
        {"log/probes",
         s->record.probes.count,
         {"velocity_x", "velocity_y", "velocity_z", "pressure"}},
        {"log/bodies",
         (size_t)s->plan.bodies.count,
         {"force_x", "force_y", "force_z", "moment_x", "moment_y", "moment_z", "power"}},
        {"log/membrane", s->plan.bodies.membrane ? 1 : 0, {"rim", "middle", "tip", "impulse"}}};
    const rl_scene scene = rl_simulation_scene(s);
    const size_t width = rl_log_width(&s->record, &scene);
    int64_t rows = (int64_t)(s->record.log.count / width);
    RL_TRY(rl_archive_struct(archive, &(rl_table){"log/size", size, sizeof rows, false}, &rows));
    if (rows == 0)
        return RL_OK;
    RL_TRY(rl_agree(&archive->comm, RL_RESERVE(s->record.log, (size_t)rows * width)));
    s->record.log.count = (size_t)rows * width;
    for (size_t p = 0, first = 0; p < RL_COUNT(parts); p++)
        if (parts[p].items > 0)
            RL_TRY(transfer_log_part(&parts[p], width, &first, &s->record, archive));
    return RL_OK;
}

typedef struct {
    double deepest_overlap;
    int64_t stopped;
} contacts;

static rl_status transfer_contacts(rl_suspension *suspension, rl_archive *archive) {
    static const rl_column columns[] = {REALS(contacts, "deepest_overlap", deepest_overlap),
                                        INTEGER(contacts, "stopped", stopped),
                                        {0}};
    contacts all = {.deepest_overlap = rl_comm_max(&archive->comm, suspension->deepest_overlap),
                    .stopped = rl_comm_total(&archive->comm, suspension->stopped)};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"contacts", columns, sizeof all, false}, &all));
    if (archive->mode == RL_LOAD) {
        suspension->deepest_overlap = all.deepest_overlap;
        suspension->stopped = archive->comm.rank == 0 ? all.stopped : 0;
    }
    return RL_OK;
}

rl_status rl_notes_transfer(rl_notes *notes, rl_archive *archive) {
    static const rl_column columns[] = {{"text", 0, RL_BYTE_COLUMN, RL_NOTE_SIZE, false}, {0}};
    static const rl_table table = {"notes", columns, RL_NOTE_SIZE, false};
    size_t count = (size_t)notes->count;
    if (archive->mode != RL_LOAD)
        return rl_archive_table(archive, &table, &(void *){notes->text}, &count);
    RL_SCOPED void *stored = NULL;
    RL_TRY(rl_archive_table(archive, &table, &stored, &count));
    for (size_t n = 0; n < count; n++)
        rl_note(notes, "%.*s", RL_NOTE_SIZE - 1, (const char *)stored + n * RL_NOTE_SIZE);
    return RL_OK;
}

rl_status rl_record_transfer(rl_simulation *s, rl_archive *archive) {
    RL_TRY(transfer_monitor(s, archive));
    if (s->openings)
        RL_TRY(transfer_openings(s, archive));
    if (s->suspension)
        RL_TRY(transfer_contacts(s->suspension, archive));
    RL_TRY(transfer_history(&s->record, archive));
    RL_TRY(transfer_log(s, archive));
    return rl_notes_transfer(&s->plan.notes, archive);
}
