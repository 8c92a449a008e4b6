#include "report/body_pictures.h"

#include "report/pictures.h"
#include "report/plot.h"

#include <unistd.h>

static const rl_picture PHASES[RL_CYCLE_PICTURES] = {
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

void rl_cycle_frames_free(rl_cycle_frames *frames) {
    for (size_t p = 0; p < RL_CYCLE_PICTURES; p++) {
        free(frames->slices[p].values);
        free(frames->poses[p].deflections);
    }
}

static rl_status keep_pose(const rl_scene *scene, size_t phase, rl_cycle_frames *frames) {
    const rl_bodies *bodies = scene->bodies;
    frames->poses[phase].time = scene->time;
    memcpy(frames->poses[phase].placed, bodies->placed, sizeof bodies->placed);
    if (!bodies->set->membrane)
        return RL_OK;
    const size_t points = bodies->set->membrane->plate.disc.points.count;
    if (!frames->poses[phase].deflections)
        RL_TRY(RL_NEW(frames->poses[phase].deflections, points));
    memcpy(frames->poses[phase].deflections, bodies->membrane.placed, points * sizeof(double));
    return RL_OK;
}

static rl_status draw_frame(rl_scene scene, const rl_cycle_frames *frames, size_t phase,
                            const char *folder) {
    rl_bodies then = *scene.bodies;
    memcpy(then.placed, frames->poses[phase].placed, sizeof then.placed);
    then.membrane.placed = frames->poses[phase].deflections;
    scene.bodies = &then;
    scene.time = frames->poses[phase].time;
    return rl_draw_one_of(&scene, rl_scene_find(&scene, "pressure"), frames->slices,
                          RL_CYCLE_PICTURES, phase,
                          rl_path_format("%s/%s", folder, PHASES[phase].file).text);
}

rl_status rl_report_draw_phase(const rl_simulation *s, rl_cycle_frames *frames,
                               const char *folder) {
    const rl_schedule *schedule = &s->plan.schedule;
    const int64_t interval = rl_cycle_picture_interval(s);
    if (interval == 0 || s->clock.step % interval != 0 ||
        (!schedule->until_steady && s->clock.step <= schedule->end - schedule->window))
        return RL_OK;
    const rl_scene scene = rl_simulation_scene(s);
    const size_t phase = (size_t)(s->clock.step / interval - 1) % RL_CYCLE_PICTURES;
    const bool is_last = phase == RL_CYCLE_PICTURES - 1 || s->clock.step + interval > schedule->end;
    free(frames->slices[phase].values);
    frames->slices[phase].values = NULL;
    rl_status status = rl_slice_take(&scene, rl_scene_find(&scene, "pressure"),
                                     rl_lengthwise_plane(&scene), &frames->slices[phase]);
    if (status == RL_OK)
        status = keep_pose(&scene, phase, frames);
    for (size_t p = 0; p < RL_CYCLE_PICTURES && status == RL_OK && s->comm.rank == 0; p++)
        if (frames->slices[p].values && (p == phase || is_last))
            status = draw_frame(scene, frames, p, folder);
    return rl_agree(&s->comm, status);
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
