#include "results/average_table.h"

#include "formats/text_file.h"

static const char COLUMNS[] =
    "name,phase,samples,distance,x,y,z,fluid_share,velocity_x,velocity_y,velocity_z,pressure,"
    "velocity_rms_x,velocity_rms_y,velocity_rms_z,pressure_rms,covariance_xy,covariance_xz,"
    "covariance_yz\n";

/* In the order of the columns. */
static const char *const FIELDS[] = {"fluid_share",  "mean_velocity", "mean_pressure",
                                     "velocity_rms", "pressure_rms",  "velocity_covariance"};

typedef struct {
    rl_simulation *simulation;
    FILE *stream;
    const char *name;
    double distance;
} place;

/* Each node counts by the share of the samples in which it was fluid. Collective. */
static void interpolate(const rl_scene *scene, const rl_probe *probe,
                        double values[RL_MEAN_COMPONENTS]) {
    for (const rl_probe_node *node = probe->nodes.items;
         node < probe->nodes.items + probe->nodes.count; node++) {
        double weight = node->weight / probe->weight, *value = values;
        for (size_t f = 0; f < RL_COUNT(FIELDS); f++) {
            const rl_observable *field = rl_scene_find(scene, FIELDS[f]);
            rl_run_values along;
            field->evaluate(scene, &scene->lattice->runs.items[node->run], along);
            for (int k = 0; k < field->components; k++)
                *value++ += weight * along[k][node->offset];
            weight *= f == 0 ? along[0][node->offset] : 1;
        }
    }
    rl_comm_sum(&scene->lattice->comm, values, RL_MEAN_COMPONENTS);
    for (int k = 1; k < RL_MEAN_COMPONENTS && values[0] > 0; k++)
        values[k] /= values[0];
}

/* Where there was never fluid, the values are empty. */
static void put_rows(const place *at, const rl_probe *probe) {
    const rl_simulation *s = at->simulation;
    rl_scene scene = rl_simulation_scene(s);
    for (size_t n = 0; n < s->flow_means.count; n++) {
        const rl_flow_means *means = scene.flow_means = &s->flow_means.items[n];
        if (n > 0 && means->samples == 0)
            continue;
        double values[RL_MEAN_COMPONENTS] = {0};
        interpolate(&scene, probe, values);
        rl_csv_put_name(at->stream, at->name);
        fprintf(at->stream, ",%s,%.0f,%.9g,%.9g,%.9g,%.9g,%.9g",
                n > 0 ? rl_path_format("%.9g", means->phase).text : "", means->samples,
                at->distance, probe->position.x, probe->position.y, probe->position.z, values[0]);
        for (int k = 1; k < RL_MEAN_COMPONENTS; k++)
            fprintf(at->stream, ",%s", values[0] > 0 ? rl_path_format("%.9g", values[k]).text : "");
        fputc('\n', at->stream);
    }
}

static rl_status put_point(const place *at, rl_vec3 position, bool *inside) {
    const rl_simulation *s = at->simulation;
    RL_SCOPED_ROW rl_row row = {0};
    rl_probe probe = {.position = position};
    rl_status status = rl_agree(
        &s->comm, rl_geometry_contains(s->plan.geometry, position, &row.crossings, inside));
    if (status == RL_OK && *inside)
        status = rl_probe_place(s->lattice, s->plan.geometry, position, rl_vec(0, 0, 0), &probe);
    if (status == RL_OK)
        put_rows(at, &probe);
    free(probe.nodes.items);
    return status;
}

static rl_status put_line(rl_simulation *s, const rl_line_settings *line, FILE *stream) {

    const rl_vec3 span = rl_sub(line->to, line->from);
    const int points =
        (int)rl_given_or(line->points, rl_clamp(1 + round(rl_norm(span) / s->plan.grid.spacing), 2,
                                                RL_MOST_LINE_POINTS));
    bool any = false;
    for (int p = 0; p < points; p++) {
        const double share = (double)p / (points - 1);
        bool inside;
        RL_TRY(put_point(&(place){s, stream, line->name.text, share * rl_norm(span)},
                         rl_add_scaled(line->from, share, span), &inside));
        any = any || inside;
    }
    if (!any)
        rl_note(&s->plan.notes,
                "the line %s has no point in the vessel: move it, and resume the run",
                line->name.text);
    return RL_OK;
}

rl_status rl_average_table_write(rl_simulation *s, const char *folder) {
    const rl_settings *settings = &s->plan.settings;
    for (size_t n = 1; n < s->flow_means.count; n++)
        if (s->flow_means.items[n].samples == 0)
            rl_note(&s->plan.notes,
                    "the phase %g did not come in the averaging time, and is left out: run longer",
                    s->flow_means.items[n].phase);
    if (s->flow_means.count == 0 || settings->probes.count + settings->lines.count == 0)
        return RL_OK;
    rl_text_file file;
    const rl_status begun = rl_text_file_begin(&file);
    rl_status status = rl_agree(&s->comm, begun);
    if (status == RL_OK)
        fputs(COLUMNS, file.stream);
    for (size_t p = 0; p < settings->probes.count && status == RL_OK; p++)
        put_rows(&(place){s, file.stream, rl_probe_settings_at(settings, p)->name.text, 0},
                 &s->record.probes.items[p]);
    for (size_t l = 0; l < settings->lines.count && status == RL_OK; l++)
        status = put_line(s, (const rl_line_settings *)settings->lines.items + l, file.stream);
    if (status == RL_OK && s->comm.rank == 0)
        return rl_agree(&s->comm,
                        rl_text_file_save(&file, rl_path_format("%s/averages.csv", folder).text));
    if (begun == RL_OK) {
        (void)rl_text_file_end(&file);
        free(file.data);
    }
    return status == RL_OK ? rl_agree(&s->comm, RL_OK) : status;
}
