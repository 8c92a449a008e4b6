#include "checkpoint/shear_state.h"

#include "checkpoint/state_columns.h"

/* A body's points are in order, and lack the first column. A run with no period lacks the last two.
 */
enum { POINT, SHEAR, MAGNITUDE, WHOLE_SHEAR, WHOLE_MAGNITUDE, COLUMNS };

static void list_columns(bool has_period, rl_column columns[COLUMNS + 1]) {
    static const rl_column all[COLUMNS + 1] = {
        [POINT] = INTEGER(rl_wall_sum, "point", point),
        [SHEAR] = REALS(rl_wall_sum, "shear", shear),
        [MAGNITUDE] = REALS(rl_wall_sum, "magnitude", magnitude),
        [WHOLE_SHEAR] = {"whole_shear", offsetof(rl_wall_sum, whole_shear), RL_REAL_COLUMN, 3,
                         true},
        [WHOLE_MAGNITUDE] = {"whole_magnitude", offsetof(rl_wall_sum, whole_magnitude),
                             RL_REAL_COLUMN, 1, true}};
    memcpy(columns, all, sizeof all);
    if (!has_period)
        columns[WHOLE_SHEAR].name = NULL;
}

static rl_status transfer_samples(const char *name, rl_wall_samples *samples, rl_archive *archive) {
    static const rl_column columns[] = {
        REALS(rl_wall_samples, "samples", current),
        {"whole_samples", offsetof(rl_wall_samples, whole), RL_REAL_COLUMN, 1, true},
        {0}};
    return rl_archive_struct(archive, &(rl_table){name, columns, sizeof *samples, false}, samples);
}

static int by_point(const void *left, const void *right) {
    const int64_t a = ((const rl_wall_sum *)left)->point, b = ((const rl_wall_sum *)right)->point;
    return (a > b) - (a < b);
}

static rl_status transfer_wall(rl_wall *wall, const rl_column *columns, rl_archive *archive) {
    const rl_table table = {"wall", columns, sizeof(rl_wall_sum), true};
    RL_TRY(transfer_samples("wall_samples", &wall->samples, archive));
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

rl_status rl_shear_sums_transfer(rl_simulation *s, rl_archive *archive) {
    rl_column columns[COLUMNS + 1];
    list_columns(s->plan.period > 0, columns);
    for (int b = 0; b < s->plan.bodies.count; b++) {
        rl_body_shear *shear = &s->record.body_shears[b];
        const rl_path name = rl_path_format("body_%d/wall", b);
        RL_TRY(
            transfer_samples(rl_path_format("body_%d/samples", b).text, &shear->samples, archive));
        RL_TRY(rl_archive_array(archive,
                                &(rl_table){name.text, &columns[SHEAR], sizeof(rl_wall_sum), false},
                                shear->sums, shear->mesh.points.count));
    }
    return s->record.wall ? transfer_wall(s->record.wall, columns, archive) : RL_OK;
}
