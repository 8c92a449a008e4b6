#include "results/trajectory_table.h"

#include "formats/text_file.h"
#include "results/kinds.h"

static rl_status save(const rl_simulation *s, const rl_waypoint *rows, size_t count,
                      const char *folder) {
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fputs("id,kind,time,x,y,z,velocity_x,velocity_y,velocity_z,axis_x,axis_y,axis_z,semi_axis_1,"
          "semi_axis_2,semi_axis_3\n",
          file.stream);
    for (const rl_waypoint *row = rows; row < rows + count; row++) {
        const rl_vec3 vectors[] = {row->position, row->velocity, row->axis, row->semi_axes};
        fprintf(file.stream, "%lld,", (long long)row->id);
        rl_csv_put_name(file.stream, rl_kind_name(s, (int)row->kind));
        fprintf(file.stream, ",%.12g", (double)row->step * s->plan.units.time);
        for (size_t n = 0; n < 3 * RL_COUNT(vectors); n++)
            fprintf(file.stream, ",%.9g", vectors[n / 3].at[n % 3]);
        fputc('\n', file.stream);
    }
    return rl_text_file_save(&file, rl_path_format("%s/trajectories.csv", folder).text);
}

rl_status rl_trajectory_table_write(const rl_simulation *s, const char *folder) {
    if (rl_comm_total(&s->comm, (int64_t)s->trajectories.count) == 0)
        return RL_OK;
    RL_SCOPED_DELIVERY rl_delivery all = {0};
    RL_TRY(rl_trajectories_gather(&s->comm, &s->trajectories, 1, &all));
    return rl_agree(&s->comm, all.count > 0 ? save(s, all.items, all.count, folder) : RL_OK);
}
