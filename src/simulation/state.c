/* The names here are those of the file, so they never change. A new column is `optional`. */
#include "simulation/state.h"

#include <stddef.h>

#define REALS(type, label, member)                                                                 \
    {                                                                                              \
        label, offsetof(type, member), RL_REAL_COLUMN, sizeof(((type *)0)->member) / RL_REAL_SIZE, \
            false                                                                                  \
    }
#define INTEGER(type, label, member)                                                               \
    { label, offsetof(type, member), RL_INTEGER_COLUMN, 1, false }

rl_status rl_origin_transfer(rl_origin *origin, rl_archive *archive) {
    static const rl_column columns[] = {REALS(rl_origin, "time_step", choices.time_step),
                                        REALS(rl_origin, "inertia_factor", choices.inertia_factor),
                                        REALS(rl_origin, "move_every", choices.move_every),
                                        REALS(rl_origin, "damage_every", choices.damage_every),
                                        REALS(rl_origin, "plasma_resistance", plasma_resistance),
                                        {0}};
    return rl_archive_struct(archive, &(rl_table){"origin", columns, sizeof *origin, false},
                             origin);
}

typedef struct {
    rl_clock clock;
    rl_plasma_state plasma;
    rl_drive drive;
} controls;

static rl_status transfer_controls(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(controls, "step", clock.step),
                                        INTEGER(controls, "damage_step", clock.damage_step),
                                        INTEGER(controls, "frozen", clock.frozen),
                                        INTEGER(controls, "plasma_steps", plasma.steps),
                                        INTEGER(controls, "wall_surplus", plasma.surplus),
                                        REALS(controls, "wall_refund", plasma.refund),
                                        REALS(controls, "force", drive.force),
                                        REALS(controls, "last_speed", drive.last_speed),
                                        {0}};
    controls c = {s->clock, s->plasma->state, s->drive};
    c.plasma.surplus = rl_comm_total(&s->comm, c.plasma.surplus);
    RL_TRY(rl_archive_struct(archive, &(rl_table){"controls", columns, sizeof c, false}, &c));
    if (archive->mode == RL_LOAD) {
        s->clock = c.clock;
        s->drive = c.drive;
        s->plasma->state = c.plasma;
        s->plasma->state.surplus = s->comm.rank == 0 ? c.plasma.surplus : 0;
        s->plasma->body_force.x = c.drive.force;
    }
    return RL_OK;
}

static rl_status transfer_cells(rl_simulation *s, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_cell, "id", pose.id),
                                        REALS(rl_cell, "position", pose.position),
                                        REALS(rl_cell, "orientation", pose.orientation),
                                        REALS(rl_cell, "semi_axes", pose.semi_axes),
                                        REALS(rl_cell, "velocity", velocity),
                                        REALS(rl_cell, "spin", spin),
                                        REALS(rl_cell, "drag", drag),
                                        REALS(rl_cell, "reaction", reaction),
                                        {0}};
    static const rl_table table = {"cells", columns, sizeof(rl_cell), true};
    rl_crowd *crowd = &s->suspension->crowd;
    if (archive->mode != RL_LOAD)
        return rl_archive_table(archive, &table, &(void *){crowd->cells.items}, &crowd->own);
    RL_SCOPED void *cells = NULL;
    size_t count;
    RL_TRY(rl_archive_table(archive, &table, &cells, &count));
    RL_TRY(rl_crowd_fill(crowd, cells, count));
    return rl_agree(&s->comm, rl_suspension_load(s->suspension));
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
        {0}};
    static const rl_column rows[] = {REALS(rl_history_row, "time", time),
                                     REALS(rl_history_row, "readings", readings),
                                     REALS(rl_history_row, "effective_shear", effective_shear),
                                     REALS(rl_history_row, "stress_hemolysis", stress_hemolysis),
                                     REALS(rl_history_row, "strain_hemolysis", strain_hemolysis),
                                     {0}};
    RL_TRY(rl_archive_struct(archive, &(rl_table){"record", sums, sizeof *s, false}, s));
    void *history = s->record.history.items;
    const rl_status status =
        rl_archive_table(archive, &(rl_table){"history", rows, sizeof(rl_history_row), false},
                         &history, &s->record.history.count);
    s->record.history.items = history;
    return status;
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
    RL_TRY(transfer_controls(s, archive)); /* first: the step says where the populations lie */
    rl_nodal_part parts[5] = {{"populations", &s->plasma->populations, s->plasma}};
    size_t count = 1;
    if (s->damage) {
        parts[count++] = (rl_nodal_part){"damage", &s->damage->state, NULL};
        parts[count++] = (rl_nodal_part){"ambient_velocity", &s->damage->ambient, NULL};
    }
    if (s->suspension && with_record) {
        parts[count++] = (rl_nodal_part){"mean_velocity", &s->record.mean_velocity, NULL};
        parts[count++] = (rl_nodal_part){"mean_occupancy", &s->record.mean_occupancy, NULL};
    }
    RL_TRY(rl_archive_fields(archive, s->lattice, parts, count));
    if (s->damage && archive->mode == RL_LOAD)
        rl_halo_refresh(&s->damage->halo, &s->damage->ambient);
    if (s->suspension)
        RL_TRY(transfer_cells(s, archive));
    if (!with_record)
        return RL_OK;
    RL_TRY(transfer_record(s, archive));
    return transfer_notes(&s->plan.notes, archive);
}
