/* The names here are those of the file, so they never change. A new column is `optional`. */
#include "checkpoint/state.h"

#include "checkpoint/body_state.h"
#include "checkpoint/state_columns.h"
#include "checkpoint/wall_state.h"

static rl_status transfer_clock(rl_clock *clock, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_clock, "step", step),
                                        INTEGER(rl_clock, "damage_step", damage_step),
                                        INTEGER(rl_clock, "damage_turns", damage_turns),
                                        INTEGER(rl_clock, "frozen", frozen),
                                        {0}};
    return rl_archive_struct(archive, &(rl_table){"clock", columns, sizeof *clock, false}, clock);
}

typedef struct {
    rl_plasma_state plasma;
    rl_drive drive;
} controls;

/* Before its populations, since the step says where those lie. */
static rl_status transfer_controls(const char *name, rl_plasma *plasma, rl_drive *drive,
                                   rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(controls, "steps", plasma.steps),
                                        INTEGER(controls, "wall_surplus", plasma.surplus),
                                        REALS(controls, "wall_refund", plasma.refund),
                                        REALS(controls, "force", drive.force),
                                        REALS(controls, "last_speed", drive.last_speed),
                                        {0}};
    controls c = {plasma->state, *drive};
    c.plasma.surplus = rl_comm_total(&archive->comm, c.plasma.surplus);
    RL_TRY(rl_archive_struct(archive, &(rl_table){name, columns, sizeof c, false}, &c));
    if (archive->mode == RL_LOAD) {
        *drive = c.drive;
        plasma->state = c.plasma;
        plasma->state.surplus = archive->comm.rank == 0 ? c.plasma.surplus : 0;
        rl_plasma_set_drive_force(plasma, c.drive.force);
    }
    return RL_OK;
}

static rl_status transfer_cells(const char *name, rl_suspension *suspension, rl_archive *archive) {
    static const rl_column columns[] = {
        INTEGER(rl_cell, "id", pose.id),
        REALS(rl_cell, "position", pose.position),
        REALS(rl_cell, "orientation", pose.orientation),
        REALS(rl_cell, "semi_axes", pose.semi_axes),
        {"kind", offsetof(rl_cell, pose.kind), RL_INTEGER_COLUMN, 1, true},
        REALS(rl_cell, "velocity", velocity),
        REALS(rl_cell, "spin", spin),
        REALS(rl_cell, "drag", drag),
        REALS(rl_cell, "reaction", reaction),
        INTEGER(rl_cell, "guide", guide),
        REALS(rl_cell, "gradient_sum", gradient_sum),
        REALS(rl_cell, "moves", moves),
        {"crowding", offsetof(rl_cell, crowding), RL_REAL_COLUMN, 1, true},
        REALS(rl_cell, "damage", cargo),
        {0}};
    const rl_table table = {name, columns, sizeof(rl_cell), true};
    rl_cell_store *store = &suspension->store;
    if (archive->mode != RL_LOAD)
        return rl_archive_table(archive, &table, &(void *){store->cells.items}, &store->own);
    RL_SCOPED void *cells = NULL;
    size_t count;
    RL_TRY(rl_archive_table(archive, &table, &cells, &count));
    RL_TRY(rl_cell_store_fill(store, cells, count));
    return rl_agree(&archive->comm, rl_suspension_load(suspension));
}

static rl_status transfer_openings(rl_openings *openings, rl_archive *archive) {
    static const rl_column columns[] = {
        REALS(rl_opening_state, "flow", flow),
        REALS(rl_opening_state, "pressure", pressure),
        REALS(rl_opening_state, "stored", stored),
        REALS(rl_opening_state, "common", common),
        {"draws", offsetof(rl_opening_state, draws), RL_INTEGER_COLUMN, 1, true},
        {"traction", offsetof(rl_opening_state, traction), RL_REAL_COLUMN, 1, true},
        {"excess", offsetof(rl_opening_state, excess), RL_REAL_COLUMN, RL_SECTION_MODES, true},
        INTEGER(rl_opening_state, "flow_sum", sums[0]),
        INTEGER(rl_opening_state, "pressure_sum", sums[1]),
        {0}};
    for (size_t n = 0; n < 2 * openings->count; n++)
        openings->state[n / 2].sums[n % 2] =
            rl_comm_total(&archive->comm, openings->state[n / 2].sums[n % 2]);
    const rl_status status =
        rl_archive_array(archive, &(rl_table){"openings", columns, sizeof(rl_opening_state), false},
                         openings->state, openings->count);
    for (size_t n = 0; archive->comm.rank > 0 && n < 2 * openings->count; n++)
        openings->state[n / 2].sums[n % 2] = 0;
    return status;
}

static rl_status transfer_net_inflow(rl_openings *openings, rl_archive *archive) {
    static const rl_column columns[] = {REALS(rl_openings, "net_inflow", net_inflow), {0}};
    static const rl_table table = {"all_openings", columns, sizeof *openings, false};
    if (archive->mode == RL_LOAD && H5Lexists(archive->h5.file, table.name, H5P_DEFAULT) == 0)
        return RL_OK;
    return rl_archive_struct(archive, &table, openings);
}

static rl_status transfer_throughflow(rl_throughflow *throughflow, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_cell_counter, "entered", entered),
                                        INTEGER(rl_cell_counter, "left", left),
                                        INTEGER(rl_cell_counter, "volume", volume),
                                        INTEGER(rl_cell_counter, "next_id", next_id),
                                        {0}};
    for (size_t f = 0; f < throughflow->feeders.count; f++) {
        rl_feeder *feeder = &throughflow->feeders.items[f];
        const rl_path populations = rl_path_format("feeder_%zu/populations", f);
        RL_TRY(transfer_controls(rl_path_format("feeder_%zu/controls", f).text, feeder->plasma,
                                 &feeder->drive, archive));
        RL_TRY(rl_archive_fields(
            archive, rl_path_format("feeder_%zu/runs", f).text, feeder->lattice,
            &(rl_nodal_part){populations.text, &feeder->plasma->populations, feeder->plasma}, 1));
        RL_TRY(transfer_cells(rl_path_format("feeder_%zu/cells", f).text, feeder->suspension,
                              archive));
    }
    return rl_archive_array(archive, &(rl_table){"gates", columns, sizeof(rl_cell_counter), false},
                            throughflow->counters, throughflow->openings->count);
}

/* A list that loading replaces. Any rank may hold any of its rows. */
#define TRANSFER_LIST(archive, table, list)                                                        \
    transfer_list(archive, table, &(list).items, &(list).count, &(list).capacity)

static rl_status transfer_list(rl_archive *archive, const rl_table *table, void *items,
                               size_t *count, size_t *capacity) {
    void *rows;
    memcpy(&rows, items, sizeof rows);
    if (archive->mode == RL_LOAD) {
        free(rows);
        *capacity = 0;
    }
    const rl_status status = rl_archive_table(archive, table, &rows, count);
    memcpy(items, &rows, sizeof rows);
    return status;
}

static const rl_column CARRIED[] = {
    INTEGER(rl_carried, "id", id),           INTEGER(rl_carried, "step", step),
    INTEGER(rl_carried, "opening", opening), REALS(rl_carried, "weight", weight),
    REALS(rl_carried, "state", state),       {0}};

static rl_status transfer_tracers(rl_tracers *tracers, rl_archive *archive) {
    static const rl_column own[] = {
        INTEGER(rl_tracer, "id", carried.id),       INTEGER(rl_tracer, "opening", carried.opening),
        REALS(rl_tracer, "weight", carried.weight), REALS(rl_tracer, "state", carried.state),
        REALS(rl_tracer, "position", position),     {0}};
    static const rl_column totals[] = {INTEGER(rl_tracer_totals, "drawn", drawn),

                                       REALS(rl_tracer_totals, "due", due),
                                       {0}};
    RL_TRY(TRANSFER_LIST(archive, (&(rl_table){"tracers", own, sizeof(rl_tracer), true}),
                         tracers->own));
    if (archive->mode == RL_LOAD)
        RL_TRY(rl_tracers_send_home(tracers));
    RL_TRY(TRANSFER_LIST(archive,
                         (&(rl_table){"departed_tracers", CARRIED, sizeof(rl_carried), true}),
                         tracers->departed));
    return rl_archive_struct(archive,
                             &(rl_table){"tracer_totals", totals, sizeof tracers->totals, false},
                             &tracers->totals);
}

static int by_point(const void *left, const void *right) {
    const int64_t a = ((const rl_wall_sum *)left)->point, b = ((const rl_wall_sum *)right)->point;
    return (a > b) - (a < b);
}

static rl_status transfer_wall(rl_wall *wall, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_wall_sum, "point", point),
                                        REALS(rl_wall_sum, "shear", shear),
                                        REALS(rl_wall_sum, "magnitude", magnitude),
                                        {0}};
    static const rl_column samples[] = {REALS(rl_wall, "samples", samples), {0}};
    static const rl_table table = {"wall", columns, sizeof(rl_wall_sum), true};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"wall_samples", samples, sizeof *wall, false},
                             wall));
    if (archive->mode != RL_LOAD)
        return rl_archive_table(archive, &table, &(void *){wall->sums.items}, &wall->sums.count);
    RL_SCOPED void *rows = NULL;
    RL_SCOPED int *owners = NULL;
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    size_t count;
    RL_TRY(rl_archive_table(archive, &table, &rows, &count));
    if (rl_comm_total(&archive->comm, (int64_t)count) != (int64_t)wall->mesh.points.count)
        return RL_ERROR(RL_FAILED, "its wall has other points than this one");
    RL_TRY(rl_agree(&archive->comm, RL_NEW(owners, count)));
    for (size_t n = 0; n < count; n++)
        owners[n] = rl_wall_owner(wall, ((const rl_wall_sum *)rows)[n].point);
    RL_TRY(rl_comm_route(&archive->comm, rows, count, sizeof(rl_wall_sum), owners, &own));
    qsort(own.items, own.count, sizeof(rl_wall_sum), by_point);
    for (size_t n = 0; n < own.count && n < wall->sums.count; n++)
        wall->sums.items[n] = ((const rl_wall_sum *)own.items)[n];
    return RL_OK;
}

static rl_status transfer_opening_averages(rl_simulation *s, rl_archive *archive) {
    static const rl_column opening_averages[] = {
        REALS(rl_opening_average, "latest", latest),
        REALS(rl_opening_average, "sum", sum),
        REALS(rl_opening_average, "window", window),
        REALS(rl_opening_average, "last_window", last_window),
        REALS(rl_opening_average, "first_volume", first_volume),
        {0}};
    static const rl_column values[] = {{"values", 0, RL_REAL_COLUMN, 1, false}, {0}};
    RL_TRY(rl_archive_array(
        archive, &(rl_table){"accounts", opening_averages, sizeof(rl_opening_average), false},
        s->record.opening_averages, s->plan.opening_count));
    RL_TRY(TRANSFER_LIST(archive,
                         (&(rl_table){"departed_cells", CARRIED, sizeof(rl_carried), true}),
                         s->departed_cells));
    return TRANSFER_LIST(archive, (&(rl_table){"log", values, sizeof(double), false}),
                         s->record.log);
}

static rl_status transfer_record(rl_simulation *s, rl_archive *archive) {
    static const rl_column sums[] = {
        REALS(rl_simulation, "latest", latest),
        INTEGER(rl_simulation, "steady", clock.steady),
        REALS(rl_simulation, "last_effective_shear", clock.last_effective_shear),
        INTEGER(rl_simulation, "average_from", record.average_from),
        REALS(rl_simulation, "average_sum", record.average.sum),
        REALS(rl_simulation, "average_steps", record.average.count),
        REALS(rl_simulation, "field_samples", record.field_samples),
        REALS(rl_simulation, "row_sum", record.since_row.sum),
        REALS(rl_simulation, "row_steps", record.since_row.count),
        REALS(rl_simulation, "window_sum", record.window.sum),
        REALS(rl_simulation, "window_steps", record.window.count),
        REALS(rl_simulation, "last_window", record.last_window),
        REALS(rl_simulation, "last_change", record.last_change),
        {"greatest_imbalance", offsetof(rl_simulation, record.greatest_imbalance), RL_REAL_COLUMN,
         1, true},
        {"greatest_inflow", offsetof(rl_simulation, record.greatest_inflow), RL_REAL_COLUMN, 1,
         true},
        {0}};
    static const rl_column rows[] = {REALS(rl_history_row, "time", time),
                                     REALS(rl_history_row, "readings", readings),
                                     REALS(rl_history_row, "effective_shear", effective_shear),
                                     REALS(rl_history_row, "stress_hemolysis", stress_hemolysis),
                                     REALS(rl_history_row, "strain_hemolysis", strain_hemolysis),
                                     {0}};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"record", sums, sizeof *s, false}, s));
    return TRANSFER_LIST(archive, (&(rl_table){"history", rows, sizeof(rl_history_row), false}),
                         s->record.history);
}

static rl_status transfer_hematocrit_control(rl_hematocrit_control *control, rl_archive *archive) {
    static const rl_column columns[] = {REALS(rl_hematocrit_control, "cell_flux", cell_flux),
                                        REALS(rl_hematocrit_control, "flux", flux),
                                        INTEGER(rl_hematocrit_control, "added", added),
                                        INTEGER(rl_hematocrit_control, "removed", removed),
                                        {0}};
    return rl_archive_struct(archive, &(rl_table){"dosing", columns, sizeof *control, false},
                             control);
}

/* A checkpoint without them gives errors and the cells' statistics from where it resumes. */
static rl_status transfer_tallies(rl_record *record, rl_archive *archive) {
    static const rl_column of_cells[] = {
        {"sums", 0, RL_REAL_COLUMN, sizeof(rl_cell_tally) / RL_REAL_SIZE, false}, {0}};
    static const rl_column of_blocks[] = {
        {"sums", 0, RL_REAL_COLUMN, sizeof(rl_tally) / RL_REAL_SIZE, false}, {0}};
    if (archive->mode == RL_LOAD && H5Lexists(archive->h5.file, "cell_tally", H5P_DEFAULT) == 0)
        return RL_OK;
    rl_cell_tally all = record->cells;
    rl_cell_tally_collect(&archive->comm, &all);
    RL_TRY(
        rl_archive_struct(archive, &(rl_table){"cell_tally", of_cells, sizeof all, false}, &all));
    if (archive->mode == RL_LOAD)
        record->cells = archive->comm.rank == 0 ? all : (rl_cell_tally){.samples = all.samples};
    return TRANSFER_LIST(archive, (&(rl_table){"blocks", of_blocks, sizeof(rl_tally), false}),
                         record->blocks);
}

static rl_status transfer_notes(rl_notes *notes, rl_archive *archive) {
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

rl_status rl_state_transfer(rl_simulation *s, rl_archive *archive, bool with_record) {
    RL_TRY(transfer_clock(&s->clock, archive));
    RL_TRY(transfer_controls("controls", s->plasma, &s->drive, archive));
    rl_nodal_part parts[6] = {{"populations", &s->plasma->populations, s->plasma}};
    size_t count = 1;
    if (s->plasma->frame.data)
        parts[count++] = (rl_nodal_part){"frame_crossing", &s->plasma->crossing, NULL};
    if (s->damage) {
        parts[count++] = (rl_nodal_part){"damage", &s->damage->state, NULL};
        parts[count++] = (rl_nodal_part){"ambient_velocity", &s->damage->ambient, NULL};
    }
    if (s->suspension && with_record) {
        parts[count++] = (rl_nodal_part){"mean_velocity", &s->record.mean_velocity, NULL};
        parts[count++] = (rl_nodal_part){"mean_occupancy", &s->record.mean_occupancy, NULL};
    }
    RL_TRY(rl_archive_fields(archive, "runs", s->lattice, parts, count));
    RL_TRY(rl_wall_correction_transfer(s->plasma, archive));
    if (s->bodies)
        RL_TRY(rl_bodies_transfer(s->bodies, archive));
    if (s->damage && archive->mode == RL_LOAD)
        rl_damage_take_flow(s->damage);
    if (s->suspension)
        RL_TRY(transfer_cells("cells", s->suspension, archive));
    if (s->openings) {
        RL_TRY(transfer_openings(s->openings, archive));
        RL_TRY(transfer_net_inflow(s->openings, archive));
    }
    if (s->throughflow)
        RL_TRY(transfer_throughflow(s->throughflow, archive));
    if (s->tracers)
        RL_TRY(transfer_tracers(s->tracers, archive));
    if (s->hematocrit_control.target > 0 && !s->throughflow)
        RL_TRY(transfer_hematocrit_control(&s->hematocrit_control, archive));
    if (!with_record)
        return RL_OK;
    if (s->suspension)
        RL_TRY(transfer_tallies(&s->record, archive));
    RL_TRY(transfer_record(s, archive));
    RL_TRY(transfer_opening_averages(s, archive));
    for (int b = 0; b < s->plan.bodies.count; b++)
        RL_TRY(rl_body_record_transfer(&s->record, b, archive));
    if (s->record.wall)
        RL_TRY(transfer_wall(s->record.wall, archive));
    return transfer_notes(&s->plan.notes, archive);
}
