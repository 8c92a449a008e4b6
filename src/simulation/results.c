#include "simulation/results.h"

#include "io/text_file.h"
#include "io/vtkhdf.h"
#include "simulation/gallery.h"
#include "simulation/summary.h"

#include <string.h>

static rl_path in_folder(const char *folder, const char *name) {
    return rl_path_format("%s/%s", folder, name);
}

static rl_status resolved_case(const rl_simulation *s, char **text) {
    rl_settings settings = s->plan.settings;
    char absolute[RL_PATH_SIZE];
    if (settings.geometry.stl.text[0] && realpath(settings.geometry.stl.text, absolute))
        settings.geometry.stl = rl_path_format("%s", absolute);
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fprintf(file.stream,
            "# With its defaults filled in, in SI. Rouleau %s chose a time step of %.6g s\n# and "
            "an inertia factor of %.4g.\n",
            RL_VERSION, s->plan.choices.time_step, s->plan.choices.inertia_factor);
    rl_schema_write(rl_case_keys, &settings, file.stream);
    const rl_status status = rl_text_file_end(&file);
    *text = file.data;
    return status;
}

rl_status rl_results_write_case(const rl_simulation *s, const char *folder) {
    RL_SCOPED char *text = NULL;
    rl_status status = resolved_case(s, &text);
    if (status == RL_OK && s->comm.rank == 0)
        status = rl_file_write(in_folder(folder, "case_resolved.yaml").text, text, strlen(text));
    return rl_agree(&s->comm, status);
}

static rl_status save_history(const rl_simulation *s, const char *folder) {
    const bool couette = s->plan.geometry->options.shape == RL_COUETTE;
    const double volume = s->plan.geometry->survey.volume,
                 length = s->plan.grid.size[0] * s->plan.grid.spacing;
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fprintf(
        file.stream, "step,time,flow_rate,mean_velocity,peak_velocity,pressure_gradient%s%s%s\n",
        couette ? ",wall_shear_mean" : "", s->suspension ? ",cell_flow_rate" : "",
        s->damage ? ",effective_shear_mean,hemolysis_percent_stress,hemolysis_percent_strain" : "");
    for (size_t r = 0; r < s->record.history.count; r++) {
        const rl_history_row *row = &s->record.history.items[r];
        const double *of = row->readings.of;
        fprintf(file.stream, "%.0f,%.12g,%.12g,%.12g,%.12g,%.12g", row->time / s->plan.units.time,
                row->time, of[RL_FLOW_RATE], of[RL_FLOW_RATE] * length / volume, of[RL_PEAK_SPEED],
                of[RL_PRESSURE_GRADIENT]);
        if (couette)
            fprintf(file.stream, ",%.12g",
                    of[RL_WALL_POWER] == 0
                        ? 0
                        : of[RL_WALL_POWER] / (s->plan.forecast.shear_rate * volume));
        if (s->suspension)
            fprintf(file.stream, ",%.12g", of[RL_CELL_FLOW_RATE]);
        if (s->damage)
            fprintf(file.stream, ",%.12g,%.12g,%.12g", row->effective_shear, row->stress_hemolysis,
                    row->strain_hemolysis);
        fputc('\n', file.stream);
    }
    return rl_text_file_save(&file, in_folder(folder, "history.csv").text);
}

rl_status rl_results_write_history(const rl_simulation *s, const char *folder) {
    return rl_agree(&s->comm, s->comm.rank == 0 ? save_history(s, folder) : RL_OK);
}

rl_status rl_results_write_snapshot(const rl_simulation *s, const char *folder) {
    if (!s->plan.settings.output.fields)
        return RL_OK;
    const rl_scene scene = rl_simulation_scene(s);
    RL_TRY(rl_write_fields(
        &scene, rl_path_format("%s/fields_%010lld.vtkhdf", folder, (long long)s->clock.step).text));
    if (s->plan.packing.count == 0)
        return RL_OK;
    return rl_write_cells(
        &scene, rl_path_format("%s/cells_%010lld.vtkhdf", folder, (long long)s->clock.step).text);
}

static rl_status save_profile(const rl_simulation *s, const rl_profile *profile,
                              const char *folder) {
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fprintf(file.stream, "wall_distance,speed%s\n", s->suspension ? ",hematocrit" : "");
    for (int b = 0; b < profile->count; b++) {
        fprintf(file.stream, "%.9g,%.9g", profile->distance[b], profile->speed[b]);
        if (s->suspension)
            fprintf(file.stream, ",%.9g", profile->hematocrit[b]);
        fputc('\n', file.stream);
    }
    return rl_text_file_save(&file, in_folder(folder, "profile.csv").text);
}

/* The summary goes last: when it says "completed", all the rest is there. */
static rl_status save_pages(const rl_simulation *s, rl_status outcome, rl_report *report,
                            const rl_profile *profile, const char *folder) {
    RL_SCOPED char *resolved = NULL;
    RL_SCOPED char *summary = NULL;
    RL_TRY(save_history(s, folder));
    if (profile->count > 0)
        RL_TRY(save_profile(s, profile, folder));
    RL_TRY(resolved_case(s, &resolved));
    report->resolved_case = resolved;
    if (outcome == RL_OK && s->plan.settings.output.pictures)
        RL_TRY(rl_gallery_add_plots(s, profile, folder, report));
    RL_TRY(rl_report_save(report, folder));
    RL_TRY(rl_json_text(report->summary, &summary));
    return rl_file_write(in_folder(folder, "summary.json").text, summary, strlen(summary));
}

rl_status rl_results_write_end(rl_simulation *s, rl_status outcome, const char *folder) {
    const double start = rl_now();
    rl_report report = {0};
    if (outcome == RL_OK) {
        const rl_scene scene = rl_simulation_scene(s);
        if (s->record.history.count == 0 ||
            s->record.history.items[s->record.history.count - 1].time < scene.time)
            RL_TRY(rl_record_add_row(&s->record, &scene, &s->latest));
        RL_TRY(rl_results_write_snapshot(s, folder));
        if (s->plan.settings.output.pictures)
            RL_TRY(rl_gallery_add_pictures(s, folder, &report));
    }
    s->seconds[RL_OUTPUT] += rl_now() - start;
    json_t *summary = NULL;
    rl_profile profile;
    rl_status status = rl_summarise_run(s, outcome, &summary, &profile);
    report.summary = summary;
    if (status == RL_OK && s->comm.rank == 0)
        status = save_pages(s, outcome, &report, &profile, folder);
    json_decref(summary);
    return rl_agree(&s->comm, status);
}
