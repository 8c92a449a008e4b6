#include "checkpoint/body_state.h"

#include "bodies/film_layout.h"
#include "checkpoint/state_columns.h"

_Static_assert(RL_LOAD_VALUES == 7,
               "a load is stored as force, torque and power: give a new member its own column");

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

/* Without a stored state, the films take theirs from the plasma. */
static rl_status transfer_films(const rl_bodies *bodies, rl_archive *archive) {
    if (archive->mode == RL_LOAD)
        rl_films_forget(&bodies->films);
    if (rl_archive_lacks(archive, "films"))
        return RL_OK;
    return rl_archive_fields(archive, "films/runs", bodies->plasma->lattice,
                             &(rl_nodal_part){"films/state", &bodies->films.state, NULL}, 1);
}

rl_status rl_bodies_transfer(rl_bodies *bodies, rl_archive *archive) {
    static const rl_column columns[] = {
        {"pending", offsetof(rl_body_state, pending), RL_INTEGER_COLUMN, RL_LOAD_VALUES, false},
        REALS(rl_body_state, "latest", latest),
        {0}};
    if (bodies->set->membrane)
        RL_TRY(transfer_membrane(&bodies->membrane, archive));
    if (bodies->films.patches)
        RL_TRY(transfer_films(bodies, archive));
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
