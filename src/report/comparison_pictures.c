#include "report/comparison_pictures.h"

#include "report/pictures.h"
#include "report/plot.h"

#include <string.h>

enum { SPEED, LOAD, SPEED_ACROSS, LOAD_ACROSS, PARTICULATE_WALL, CONTINUUM_WALL };

static const rl_picture PICTURES[] = {
    [SPEED] = {"Profiles", "compared_speed.png",
               "Mean speed of all the fluid at each distance from the wall.", false},
    [LOAD] = {"Profiles", "compared_load.png",
              "The stress that the estimates take as the load, at the end of the run.", false},
    [SPEED_ACROSS] = {"Profiles", "compared_speed.png",
                      "Mean speed from wall to wall, where the flow is fastest.", false},
    [LOAD_ACROSS] = {"Profiles", "compared_load.png",
                     "The load along the same line, at the end of the run.", false},
    [PARTICULATE_WALL] = {"Wall", "compared_wall_particulate.png",
                          "The mean magnitude of the shear stress, from two opposite sides.", true},
    [CONTINUUM_WALL] = {"Wall", "compared_wall_continuum.png",
                        "The same for the continuum, on the same scale.", true}};

bool rl_is_comparison_picture(const char *file) {
    for (size_t i = 0; i < RL_COUNT(PICTURES); i++)
        if (strcmp(file, PICTURES[i].file) == 0)
            return true;
    return false;
}

rl_status rl_portrait_take(const rl_simulation *s, const rl_portrait *earlier,
                           rl_portrait *portrait) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_wall *wall = s->record.wall;
    portrait->is_straight = !s->openings && scene.geometry->survey.straight;
    if (portrait->is_straight) {
        rl_profile_measure(&scene, 0, &portrait->profile);
    } else {
        portrait->transect = earlier ? earlier->transect : rl_transect_choose(&scene);
        rl_transect_measure(&scene, &portrait->transect, &portrait->profile);
    }
    if (!wall || wall->mesh.faces.count == 0)
        return RL_OK;
    RL_SCOPED rl_wall_value *values = NULL;
    RL_TRY(rl_wall_values(wall, rl_unit_pressure(&s->plan.units), &values));
    RL_TRY(rl_agree(&s->comm, RL_NEW(portrait->wall_shear, wall->mesh.points.count)));
    for (size_t p = 0; p < wall->mesh.points.count; p++)
        portrait->wall_shear[p] = values[p].mean_magnitude;
    return RL_OK;
}

static rl_status add_profiles(const rl_portrait *particulate, const rl_portrait *continuum,
                              const char *folder, rl_report *report) {
    const rl_profile *a = &particulate->profile, *b = &continuum->profile;
    rl_plot plot = {.title = "Speed",
                    .x_label = "Distance from the wall",
                    .x_unit = "m",
                    .y_unit = "m/s",
                    .series = {{"With cells", a->distance, a->speed, (size_t)a->count},
                               {"Continuum", b->distance, b->speed, (size_t)b->count}}};
    RL_TRY(rl_plot_save(
        &plot,
        rl_report_hang(&PICTURES[particulate->is_straight ? SPEED : SPEED_ACROSS], folder, report)
            .text));
    plot.title = "Load on the blood";
    plot.y_unit = "Pa";
    plot.series[0].y = a->load;
    plot.series[1].y = b->load;
    return rl_plot_save(
        &plot,
        rl_report_hang(&PICTURES[particulate->is_straight ? LOAD : LOAD_ACROSS], folder, report)
            .text);
}

rl_status rl_report_add_comparison(const rl_simulation *twin, const rl_portrait *particulate,
                                   const rl_portrait *continuum, const char *folder,
                                   rl_report *report) {
    if (particulate->profile.count > 0)
        RL_TRY(add_profiles(particulate, continuum, folder, report));
    if (!particulate->wall_shear || !continuum->wall_shear)
        return RL_OK;
    const rl_wall_mesh *mesh = &twin->record.wall->mesh;
    const double largest = rl_given_or(twin->plan.settings.output.wall_shear_scale,
                                       rl_max(rl_wall_nearly_largest(mesh, particulate->wall_shear),
                                              rl_wall_nearly_largest(mesh, continuum->wall_shear)));
    RL_TRY(rl_draw_wall(mesh, particulate->wall_shear, "Wall shear with cells", "Pa", largest,
                        rl_report_hang(&PICTURES[PARTICULATE_WALL], folder, report).text));
    return rl_draw_wall(mesh, continuum->wall_shear, "Wall shear of the continuum", "Pa", largest,
                        rl_report_hang(&PICTURES[CONTINUUM_WALL], folder, report).text);
}
