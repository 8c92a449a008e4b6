#include "checkpoint/wall_state.h"

#include "checkpoint/state_columns.h"

typedef struct {
    int64_t link; /* its node's id times RL_Q, plus its direction */
    double term;
} correction_row;

static rl_status list_correction(const rl_plasma *plasma, correction_row **rows, size_t *count) {
    const rl_lattice *lattice = plasma->lattice;
    RL_TRY(RL_NEW(*rows, lattice->wall_fraction.count));
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int s = run->first_strip; s < run->first_strip + run->strips; s++) {
            const rl_strip strip = lattice->strips.items[s];
            for (int i = 0; i < strip.count; i++)
                (*rows)[(*count)++] = (correction_row){
                    (int64_t)rl_lattice_node_id(lattice, run, strip.offset + i) * RL_Q +
                        strip.direction,
                    rl_field_at(&plasma->walls.correction,
                                (size_t)plasma->walls.link_of_strip[s] + (size_t)i)};
        }
    return RL_OK;
}

static rl_vec3 node_of(const rl_grid *grid, const correction_row *row) {
    const int64_t id = row->link / RL_Q, x = id % grid->size[0],
                  y = id / grid->size[0] % grid->size[1], z = id / grid->size[0] / grid->size[1];
    return rl_vec((double)x, (double)y, (double)z);
}

static rl_status take_correction(const rl_plasma *plasma, const correction_row *row) {
    const rl_lattice *lattice = plasma->lattice;
    const rl_vec3 node = node_of(&lattice->grid, row);
    const rl_run *run, *end;
    for (rl_lattice_row(lattice, (int)node.y, (int)node.z, &run, &end); run < end; run++) {
        const int link = rl_walls_find_link(&plasma->walls, lattice, run, (int)node.x - run->x,
                                            (int)(row->link % RL_Q));
        if (link >= 0) {
            rl_field_put(&plasma->walls.correction, (size_t)link, row->term);
            return RL_OK;
        }
    }
    return RL_ERROR(RL_FAILED, "its wall has other links than this one");
}

static rl_status load_correction(const rl_plasma *plasma, const rl_table *table,
                                 rl_archive *archive) {
    RL_SCOPED void *rows = NULL;
    RL_SCOPED int *owners = NULL;
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    size_t count = 0;
    RL_TRY(rl_archive_table(archive, table, &rows, &count));
    RL_TRY(rl_agree(&archive->comm, RL_NEW(owners, count)));
    for (size_t n = 0; n < count; n++)
        owners[n] =
            rl_imax(rl_lattice_owner_at(plasma->lattice, node_of(&plasma->lattice->grid,
                                                                 (const correction_row *)rows + n)),
                    0);
    RL_TRY(rl_comm_route(&archive->comm, rows, count, sizeof(correction_row), owners, &own));
    rl_status status = RL_OK;
    for (size_t n = 0; n < own.count && status == RL_OK; n++)
        status = take_correction(plasma, (const correction_row *)own.items + n);
    return rl_agree(&archive->comm, status);
}

rl_status rl_wall_correction_transfer(const rl_plasma *plasma, rl_archive *archive) {
    static const rl_column columns[] = {
        INTEGER(correction_row, "link", link), REALS(correction_row, "term", term), {0}};
    static const rl_table table = {"wall_correction", columns, sizeof(correction_row), true};
    if (!plasma->walls.correction.data || rl_archive_lacks(archive, table.name))
        return RL_OK;
    if (archive->mode == RL_LOAD)
        return load_correction(plasma, &table, archive);
    RL_SCOPED correction_row *rows = NULL;
    size_t count = 0;
    RL_TRY(rl_agree(&archive->comm, list_correction(plasma, &rows, &count)));
    return rl_archive_table(archive, &table, &(void *){rows}, &count);
}
