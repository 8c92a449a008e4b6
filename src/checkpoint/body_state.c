#include "checkpoint/body_state.h"

#include "checkpoint/state_columns.h"

static rl_status transfer_membrane(rl_membrane *m, rl_archive *archive) {
    static const rl_column columns[] = {{"values", 0, RL_REAL_COLUMN, 1, false}, {0}};
    const size_t freedoms = m->design->plate.freedoms, points = m->design->plate.disc.points.count;
    const struct {
        const char *name;
        double *values;
        size_t count;
    } parts[] = {{"membrane/shape", m->shape, freedoms},
                 {"membrane/rate", m->rate, freedoms},
                 {"membrane/speed", m->speed, points},
                 {"membrane/placed", m->placed, points},
                 {"membrane/contact", &m->contact, 1}};
    for (size_t p = 0; p < RL_COUNT(parts); p++)
        RL_TRY(rl_archive_array(archive, &(rl_table){parts[p].name, columns, sizeof(double), false},
                                parts[p].values, parts[p].count));
    return RL_OK;
}

rl_status rl_bodies_transfer(rl_bodies *bodies, rl_archive *archive) {
    static const rl_column columns[] = {
        {"pending", offsetof(rl_body_state, pending), RL_INTEGER_COLUMN, RL_LOAD_VALUES, false},
        REALS(rl_body_state, "latest", latest),
        {0}};
    if (bodies->set->membrane)
        RL_TRY(transfer_membrane(&bodies->membrane, archive));
    const int values = RL_LOAD_VALUES * bodies->set->count;
    for (int n = 0; n < values; n++) {
        int64_t *pending = &bodies->state[n / RL_LOAD_VALUES].pending[n % RL_LOAD_VALUES];
        *pending = rl_comm_total(&archive->comm, *pending);
    }
    const rl_status status =
        rl_archive_array(archive, &(rl_table){"bodies", columns, sizeof(rl_body_state), false},
                         bodies->state, (size_t)bodies->set->count);
    for (int n = 0; archive->comm.rank > 0 && n < values; n++)
        bodies->state[n / RL_LOAD_VALUES].pending[n % RL_LOAD_VALUES] = 0;
    return status == RL_OK && archive->mode == RL_LOAD ? rl_bodies_restore(bodies) : status;
}

rl_status rl_body_record_transfer(rl_record *record, int body, rl_archive *archive) {
    static const rl_column loads[] = {{"sum", 0, RL_REAL_COLUMN, RL_LOAD_VALUES, false}, {0}};
    static const rl_column samples[] = {REALS(rl_body_shear, "samples", samples), {0}};
    static const rl_column shears[] = {
        REALS(rl_wall_sum, "shear", shear), REALS(rl_wall_sum, "magnitude", magnitude), {0}};
    rl_body_shear *shear = &record->body_shears[body];
    RL_TRY(rl_archive_struct(
        archive,
        &(rl_table){rl_path_format("body_%d/load", body).text, loads, sizeof(rl_body_load), false},
        &record->body_sums[body]));
    RL_TRY(rl_archive_struct(
        archive,
        &(rl_table){rl_path_format("body_%d/samples", body).text, samples, sizeof *shear, false},
        shear));
    return rl_archive_array(
        archive,
        &(rl_table){rl_path_format("body_%d/wall", body).text, shears, sizeof(rl_wall_sum), false},
        shear->sums, shear->mesh.points.count);
}
