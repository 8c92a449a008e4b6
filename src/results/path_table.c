#include "results/path_table.h"

#include "formats/text_file.h"

static int compare_rows(const void *left, const void *right) {
    const rl_tracer_move *a = left, *b = right;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return (a->time > b->time) - (a->time < b->time);
}

static void put_row(FILE *stream, const rl_tracer_move *row, double time) {
    fprintf(stream, "%lld,%.15g", (long long)row->id, time);
    for (int k = 0; k < 3; k++)
        fprintf(stream, ",%.7g", row->position.at[k]);
    for (int k = 0; k < 9; k++)
        fprintf(stream, ",%.7g", row->load.row[k / 3].at[k % 3]);
    fprintf(stream, ",%.7g,%.7g\n", rl_shear_rate_of(&row->load), row->weight);
}

/* A path gets one more row, at the end of its last move. Sets how many paths were cut short. */
static rl_status save(rl_tracer_move *rows, size_t count, const char *folder, double *cut) {
    rl_text_file file;
    qsort(rows, count, sizeof *rows, compare_rows);
    RL_TRY(rl_text_file_begin(&file));
    fputs("id,t [s],x [m],y [m],z [m],dudx [1/s],dudy [1/s],dudz [1/s],dvdx [1/s],dvdy [1/s],dvdz "
          "[1/s],dwdx [1/s],dwdy [1/s],dwdz [1/s],shear_rate [1/s],weight\n",
          file.stream);
    for (size_t n = 0, first = 0; n < count; n++) {
        put_row(file.stream, &rows[n], rows[n].time);
        if (n + 1 < count && rows[n + 1].id == rows[n].id)
            continue;
        put_row(file.stream, &rows[n], rows[n].time + rows[n].duration);
        *cut += n + 1 - first == RL_MOST_PATH_ROWS;
        first = n + 1;
    }
    return rl_text_file_save(&file, rl_path_format("%s/paths.csv", folder).text);
}

rl_status rl_path_table_write(rl_simulation *s, const char *folder) {
    if (!s->tracers)
        return RL_OK;
    RL_SCOPED int *first_rank = NULL;
    RL_SCOPED_DELIVERY rl_delivery all = {0};
    double cut = 0;
    RL_TRY(rl_agree(&s->comm, RL_NEW(first_rank, s->tracers->paths.count)));
    RL_TRY(rl_comm_route(&s->comm, s->tracers->paths.items, s->tracers->paths.count,
                         sizeof(rl_tracer_move), first_rank, &all));
    RL_TRY(rl_agree(&s->comm, all.count > 0 ? save(all.items, all.count, folder, &cut) : RL_OK));
    cut = rl_comm_max(&s->comm, cut);
    if (cut > 0)
        rl_note(&s->plan.notes,
                "%.0f path(s) in paths.csv end early, at the limit of %d rows each. The tracers "
                "themselves went on",
                cut, RL_MOST_PATH_ROWS);
    return RL_OK;
}
