#include "analysis/cell_properties.h"

#include "analysis/cell_load.h"

#include <string.h>

static void put(rl_vec3 vector, double *values) {
    memcpy(values, vector.at, sizeof vector.at);
}

static void position(const rl_scene *scene, const rl_cell *cell, double *values) {
    put(rl_grid_position(&scene->lattice->grid, cell->pose.position), values);
}
static void velocity(const rl_scene *scene, const rl_cell *cell, double *values) {
    put(rl_scale(rl_unit_speed(&scene->units), cell->velocity), values);
}
static void semi_axes(const rl_scene *scene, const rl_cell *cell, double *values) {
    put(rl_scale(scene->units.length, cell->pose.semi_axes), values);
}

static void angular_velocity(const rl_scene *scene, const rl_cell *cell, double *values) {
    const rl_mat3 axes = rl_body_axes(cell->pose.orientation);
    put(rl_scale(1 / scene->units.time, rl_apply_transposed(&axes, cell->spin)), values);
}

static void kind(const rl_scene *scene, const rl_cell *cell, double *values) {
    (void)scene;
    *values = (double)cell->pose.kind;
}

static void axis(const rl_scene *scene, const rl_cell *cell, double *values) {
    (void)scene;
    put(rl_body_axes(cell->pose.orientation).row[0], values);
}

static void orientation(const rl_scene *scene, const rl_cell *cell, double *values) {
    (void)scene;
    memcpy(values, &cell->pose.orientation, sizeof cell->pose.orientation);
}

/* It takes the unit sphere to the cell, which is what a tensor glyph draws. */
static void shape(const rl_scene *scene, const rl_cell *cell, double *values) {
    const rl_mat3 axes = rl_body_axes(cell->pose.orientation);
    const rl_mat3 tensor =
        rl_from_eigen(&axes, rl_scale(scene->units.length, cell->pose.semi_axes));
    memcpy(values, &tensor, sizeof tensor);
}

static void effective_shear(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_effective_shear(&scene->damage->options.model, cell->cargo[RL_LOG_LAMBDA1],
                                 cell->cargo[RL_LOG_LAMBDA3]);
}

static void hemolysis(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_hemolysis_percent(scene->damage->options.model.laws,
                                   cell->cargo[rl_dose_index(0, RL_BY_STRAIN)]);
}

static void elongation(const rl_scene *scene, const rl_cell *cell, double *values) {
    (void)scene;
    *values = rl_cell_elongation(cell);
}
static void inclination(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_cell_inclination(scene, cell);
}
static void treading(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_cell_treading(cell) / scene->units.time;
}
static void tension(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_unit_tension(&scene->units) * cell->deformation.tension;
}
static void equivalent_stress(const rl_scene *scene, const rl_cell *cell, double *values) {
    *values = rl_unit_pressure(&scene->units) *
              rl_equivalent_stress(scene->suspension, cell->deformation.stress);
}

const rl_cell_property rl_cell_properties[] = {
    {"position", 3, position},
    {"velocity", 3, velocity},
    {"angular_velocity", 3, angular_velocity},
    {"semi_axes", 3, semi_axes},
    {"axis", 3, axis},
    {"orientation", 4, orientation},
    {"shape", 9, shape},
    {"kind", 1, kind},
    {"effective_shear", 1, effective_shear, true},
    {"hemolysis_percent", 1, hemolysis, true},
    {"elongation", 1, elongation, .needs_elastic_cells = true},
    {"inclination", 1, inclination, .needs_elastic_cells = true},
    {"tank_treading_frequency", 1, treading, .needs_elastic_cells = true},
    {"membrane_tension", 1, tension, .needs_elastic_cells = true},
    {"equivalent_stress", 1, equivalent_stress, .needs_elastic_cells = true},

    {0}};
