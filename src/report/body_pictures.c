#include "report/body_pictures.h"

#include "report/pictures.h"
#include "report/plot.h"

#include <unistd.h>

static const rl_picture PHASES[] = {
    {"Through a cycle", "cycle_1.png",
     "Pressure at a quarter of the last cycle: the stroke's end along the axis.", false},
    {"Through a cycle", "cycle_2.png", "At half: mid-stroke, against the axis.", false},
    {"Through a cycle", "cycle_3.png", "At three quarters: the stroke's other end.", false},
    {"Through a cycle", "cycle_4.png", "At its end: mid-stroke, along the axis.", false}};

static const rl_picture
    POWER = {"History", "history_body_power.png", "The work that each body does on the fluid.",
             false},
    MEMBRANE = {"History", "history_body_membrane.png",
                "Means round three rings. In a wave that travels inward, the rim leads.", false};

int64_t rl_cycle_picture_interval(const rl_simulation *s) {
    return s->bodies && s->plan.period > 0 && s->plan.period == s->plan.stroke_period &&
                   s->plan.settings.output.pictures
               ? s->plan.schedule.window / (int64_t)RL_COUNT(PHASES)
               : 0;
}

rl_status rl_report_draw_phase(const rl_simulation *s, const char *folder) {
    const rl_schedule *schedule = &s->plan.schedule;
    const int64_t interval = rl_cycle_picture_interval(s);
    if (interval == 0 || s->clock.step % interval != 0 ||
        (!schedule->until_steady && s->clock.step <= schedule->end - schedule->window))
        return RL_OK;
    const rl_scene scene = rl_simulation_scene(s);
    const rl_picture *picture = &PHASES[(size_t)(s->clock.step / interval - 1) % RL_COUNT(PHASES)];
    return rl_draw_field(&scene, rl_scene_find(&scene, "pressure"), rl_lengthwise_plane(&scene),
                         false, rl_path_format("%s/%s", folder, picture->file).text);
}

void rl_report_add_cycle(const rl_simulation *s, const char *folder, rl_report *report) {
    for (size_t p = 0; rl_cycle_picture_interval(s) > 0 && p < RL_COUNT(PHASES); p++)
        if (access(rl_path_format("%s/%s", folder, PHASES[p].file).text, R_OK) == 0)
            rl_report_hang(&PHASES[p], folder, report);
}

rl_status rl_report_add_body_histories(const rl_simulation *s, const char *folder,
                                       rl_report *report) {
    const rl_scene scene = rl_simulation_scene(s);
    const size_t width = rl_log_width(&s->record, &scene), rows = s->record.log.count / width;
    const double *log = s->record.log.items;
    rl_plot plot = {"Power", "Time", "s", "W"};
    for (int b = 0; b < s->plan.bodies.count && b < RL_MOST_SERIES; b++)
        plot.series[b] =
            (rl_series){rl_plan_body_name(&s->plan, b), log,
                        log + rl_log_body_column(&s->record, &scene, b + 1) - 1, rows, width};
    RL_TRY(rl_plot_save(&plot, rl_report_hang(&POWER, folder, report).text));
    if (!s->plan.bodies.membrane)
        return RL_OK;
    plot = (rl_plot){"Displacement of the membrane", "Time", "s", "m"};
    for (size_t p = 0; p < RL_MEMBRANE_PLACES; p++)
        plot.series[p] = (rl_series){rl_membrane_places[p], log,
                                     log + width - RL_MEMBRANE_VALUES + p, rows, width};
    return rl_plot_save(&plot, rl_report_hang(&MEMBRANE, folder, report).text);
}
