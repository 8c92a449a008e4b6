#include "report/run_pictures.h"

#include "analysis/quantiles.h"
#include "report/body_pictures.h"
#include "report/plot.h"
#include "results/kinds.h"

#include <string.h>

enum {
    SPEED_PROFILE,
    HEMATOCRIT_PROFILE,
    KIND_PROFILE,
    ROULEAUX,
    DISTRIBUTION,
    DRIVE_HISTORY,
    FLOW_HISTORY,
    PRESSURE_HISTORY,
    SHAPE_HISTORY,
    HEMOLYSIS_HISTORY
};

static const rl_picture PLOTS[] = {
    [SPEED_PROFILE] = {"Profiles", "profile_speed.png",
                       "Mean speed of all the fluid at each distance from the wall.", false},
    [HEMATOCRIT_PROFILE] =
        {"Profiles", "profile_hematocrit.png",
         "The cell-free layer ends where this first reaches half the tube hematocrit.", false},
    [KIND_PROFILE] = {"Profiles", "profile_kinds.png",
                      "Where the centres of each kind lie, over what an even spread would give.",
                      false},
    [ROULEAUX] = {"Profiles", "rouleaux.png",
                  "At the end of the run. A lone cell is a rouleau of one.", false},
    [DISTRIBUTION] = {"Profiles", "hemolysis_distribution.png",
                      "The strain-based index below which each share of the cells or tracers lies, "
                      "beside the field's mean.",
                      false},
    [DRIVE_HISTORY] = {"History", "history_flow.png",
                       "The flow's response to its drive. Under a constant one it should have "
                       "levelled off before the averages begin.",
                       false},
    [FLOW_HISTORY] = {"History", "history_opening_flow.png",
                      "Into the vessel, at up to six openings; openings.csv has all.", false},
    [PRESSURE_HISTORY] = {"History", "history_opening_pressure.png", "At the same openings.",
                          false},
    [SHAPE_HISTORY] = {"History", "history_effective_shear.png",
                       "The mean over the vessel. Cells start as spheres.", false},
    [HEMOLYSIS_HISTORY] =
        {"History", "history_hemolysis.png",
         "Means over the vessel. Published power laws differ by a factor of a hundred, and were "
         "fitted at 25 Pa and more: compare flows with them, and do not read them as predictions.",
         false},
};

bool rl_is_plot_name(const char *file) {
    for (size_t i = 0; i < RL_COUNT(PLOTS); i++)
        if (strcmp(file, PLOTS[i].file) == 0)
            return true;
    return false;
}

static rl_status add_profiles(const rl_simulation *s, const rl_profile *profile, const char *folder,
                              rl_report *report) {
    const rl_shape shape = s->plan.geometry->options.shape;
    const size_t count = (size_t)profile->count;
    const double mean = fabs(rl_results_number(report->results, "flow.mean_velocity")),
                 tube = rl_results_number(report->results, "cells.tube_hematocrit");
    double parabola[RL_MOST_BINS], level[RL_MOST_BINS];
    for (size_t b = 0; b < count; b++) {
        parabola[b] =
            (shape == RL_TUBE ? 2 : 1.5) * mean *
            (1 - rl_square(1 - 2 * profile->distance[b] / s->plan.geometry->survey.widest_width));
        level[b] = tube;
    }
    rl_plot plot = {
        "Speed",
        "Distance from the wall",
        "m",
        "m/s",
        {{"Simulated", profile->distance, profile->speed, count, 1, false},
         {"Poiseuille, same flow rate", profile->distance, parabola,
          (shape == RL_TUBE || shape == RL_CHANNEL) && isinf(rl_plan_pace(&s->plan)) ? count : 0, 1,
          true}}};
    RL_TRY(rl_plot_save(&plot, rl_report_hang(&PLOTS[SPEED_PROFILE], folder, report).text));
    if (s->plan.packing.count == 0)
        return RL_OK;
    plot = (rl_plot){"Hematocrit",
                     "Distance from the wall",
                     "m",
                     "",
                     {{"Simulated", profile->distance, profile->hematocrit, count, 1, false},
                      {"Tube hematocrit", profile->distance, level, count, 1, true}}};
    return rl_plot_save(&plot, rl_report_hang(&PLOTS[HEMATOCRIT_PROFILE], folder, report).text);
}

static rl_status add_kinds(const rl_simulation *s, const rl_details *details, const char *folder,
                           rl_report *report) {
    const rl_scene scene = rl_simulation_scene(s);
    double distance[RL_CENTRE_BINS], excess[RL_MOST_KINDS][RL_CENTRE_BINS];
    rl_plot plot = {"Concentration over its mean", "Distance from the wall", "m", ""};
    for (int k = 0; k < s->plan.suspension.kind_count; k++) {
        plot.series[k] = (rl_series){rl_kind_name(s, k), distance, excess[k]};
        rl_kind_profile(s, &details->blood, k, excess[k]);
        for (int b = 0; b < RL_CENTRE_BINS && isfinite(excess[k][b]); b++, plot.series[k].count++) {
            distance[b] = (b + 0.5) * rl_centre_bin_width(&scene);
            excess[k][b] /= rl_cell_tally_fraction(&scene, &details->blood.tally.cells, k);
        }
    }
    return rl_plot_save(&plot, rl_report_hang(&PLOTS[KIND_PROFILE], folder, report).text);
}

static rl_status add_rouleaux(const char *folder, rl_report *report) {
    const rl_result *counts = rl_results_find(report->results, "cells.rouleaux.size_counts");
    const size_t sizes = counts ? counts->list.count : 0;
    RL_SCOPED double(*points)[2] = NULL;
    if (sizes == 0)
        return RL_OK;
    RL_TRY(RL_NEW(points, sizes));
    for (size_t n = 0; n < sizes; n++) {
        points[n][0] = (double)n + 1;
        points[n][1] = points[n][0] * counts->list.items[n];
    }
    const rl_plot plot = {"Cells in rouleaux of each size",
                          "Cells in the rouleau",
                          "",
                          "",
                          {{NULL, &points[0][0], &points[0][1], sizes, 2, .marked = true}}};
    return rl_plot_save(&plot, rl_report_hang(&PLOTS[ROULEAUX], folder, report).text);
}

static rl_series over_time(const rl_record *record, const char *label, const double *first) {
    return (rl_series){label,
                       &record->history.items->time,
                       first,
                       record->history.count,
                       sizeof(rl_history_row) / sizeof(double),
                       false};
}

static rl_status add_opening_histories(const rl_simulation *s, const char *folder,
                                       rl_report *report) {
    const rl_scene scene = rl_simulation_scene(s);
    const size_t width = rl_log_width(&s->record, &scene);
    for (size_t column = 0; column < 2; column++) {
        rl_plot plot = {column ? "Pressure" : "Flow rate", "Time", "s", column ? "Pa" : "L/s",
                        .y_scale = column ? 1 : 1e3};
        for (size_t o = 0; o < s->plan.opening_count && o < RL_MOST_SERIES; o++)
            plot.series[o] = (rl_series){s->plan.opening_names[o],
                                         s->record.log.items,
                                         s->record.log.items + 1 + 2 * o + column,
                                         s->record.log.count / width,
                                         width,
                                         false};
        RL_TRY(rl_plot_save(
            &plot,
            rl_report_hang(&PLOTS[column ? PRESSURE_HISTORY : FLOW_HISTORY], folder, report).text));
    }
    return RL_OK;
}

static rl_status add_histories(const rl_simulation *s, const char *folder, rl_report *report) {
    const rl_record *record = &s->record;
    const rl_history_row *row = record->history.items;
    rl_plot plot = {"Peak speed",
                    "Time",
                    "s",
                    "m/s",
                    {over_time(record, NULL, &row->readings.of[RL_PEAK_SPEED])}};
    if (s->plan.plasma.wall_shear != 0)
        plot = (rl_plot){"Stress on the walls",
                         "Time",
                         "s",
                         "Pa",
                         {over_time(record, NULL, &row->readings.of[RL_WALL_POWER])},
                         .y_scale =
                             1 / (s->plan.forecast.shear_rate * s->plan.geometry->survey.volume)};
    else if (s->drive.holds_speed)
        plot = (rl_plot){"Pressure gradient",
                         "Time",
                         "s",
                         "Pa/m",
                         {over_time(record, NULL, &row->readings.of[RL_PRESSURE_GRADIENT])}};
    if (!rl_flow_is_imported(&s->plan.settings))
        RL_TRY(
            s->openings
                ? add_opening_histories(s, folder, report)
                : rl_plot_save(&plot, rl_report_hang(&PLOTS[DRIVE_HISTORY], folder, report).text));
    if (s->bodies)
        RL_TRY(rl_report_add_body_histories(s, folder, report));
    if (!s->damage || s->plan.damage.steady)
        return RL_OK;
    plot = (rl_plot){"Effective shear rate",
                     "Time",
                     "s",
                     "1/s",
                     {over_time(record, NULL, &row->effective_shear)}};
    RL_TRY(rl_plot_save(&plot, rl_report_hang(&PLOTS[SHAPE_HISTORY], folder, report).text));
    plot = (rl_plot){"Hemolysis",
                     "Time",
                     "s",
                     "%",
                     {over_time(record, "Stress-based", &row->stress_hemolysis),
                      over_time(record, "Strain-based", &row->strain_hemolysis)}};
    return rl_plot_save(&plot, rl_report_hang(&PLOTS[HEMOLYSIS_HISTORY], folder, report).text);
}

static rl_status add_distribution(const char *folder, rl_report *report) {
    static const char *const paths[] = {"damage.particulate.hemolysis_quantiles",
                                        "damage.tracers.hemolysis_quantiles"};
    double shares[RL_QUANTILES + 1], values[3][RL_QUANTILES + 1];
    rl_plot plot = {"Hemolysis",
                    "Share of the blood",
                    "%",
                    "%",
                    {{"Cells", shares, values[0]},
                     {"Tracers", shares, values[1]},
                     {"Field", shares, values[2], RL_QUANTILES, 1, true}}};
    for (size_t q = 0; q < RL_QUANTILES;
         q++) { /* the last, a single extreme path, would flatten the rest */
        shares[q] = 100.0 * (double)q / RL_QUANTILES;
        values[2][q] = rl_results_number(report->results, "damage.hemolysis_percent.strain");
        for (int n = 0; n < 2; n++) {
            const rl_result *quantiles = rl_results_find(report->results, paths[n]);
            if (quantiles)
                values[n][plot.series[n].count++] = quantiles->list.items[q];
        }
    }
    return plot.series[0].count + plot.series[1].count > 0
               ? rl_plot_save(&plot, rl_report_hang(&PLOTS[DISTRIBUTION], folder, report).text)
               : RL_OK;
}

rl_status rl_report_add_plots(const rl_simulation *s, const rl_details *details, const char *folder,
                              rl_report *report) {
    if (details->blood.profile.count > 0)
        RL_TRY(add_profiles(s, &details->blood.profile, folder, report));
    if (details->blood.profile.count > 0 && s->plan.suspension.kind_count > 1 &&
        s->plan.packing.count > 0)
        RL_TRY(add_kinds(s, details, folder, report));
    RL_TRY(add_rouleaux(folder, report));
    RL_TRY(add_distribution(folder, report));
    return s->record.history.count > 1 ? add_histories(s, folder, report) : RL_OK;
}
