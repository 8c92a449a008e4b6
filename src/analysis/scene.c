#include "analysis/scene.h"

#include <string.h>

static void read_scaled(const rl_field *field, int component, const rl_run *run, double scale,
                        double *values) {
    rl_field_read(field, rl_field_slot(field, component, rl_run_start(run)), run->count, values);
    for (int i = 0; i < run->count; i++)
        values[i] *= scale;
}

static void velocity(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    if (scene->is_imported) {
        for (int k = 0; k < 3; k++)
            read_scaled(&scene->damage->ambient, k, run, rl_unit_speed(&scene->units), values[k]);
        return;
    }
    rl_run_moments moments;
    rl_plasma_moments(scene->plasma, run, &moments);
    for (int i = 0; scene->bodies && i < run->count; i++)
        for (int k = 0; k < 3 && rl_bodies_cover(scene->bodies, rl_run_start(run) + i); k++)
            moments.velocity[k][i] = rl_bodies_velocity(scene->bodies, rl_run_start(run) + i,
                                                        rl_vec(run->x + i, run->y, run->z))
                                         .at[k];
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < run->count; i++)
            values[k][i] = moments.velocity[k][i] * rl_unit_speed(&scene->units);
}

/* The body force stands for a fall of pressure along the period, which is put back here. */
double rl_scene_pressure(const rl_scene *scene, double density, const rl_run *run, int offset) {
    const rl_grid *grid = &scene->lattice->grid;
    const int node[3] = {run->x + offset, run->y, run->z};
    const double along = node[grid->flow_axis] - (rl_grid_period(grid) - 1) / 2.0,
                 common = scene->openings ? scene->openings->state[0].common : 0;
    return (density / 3 + common - rl_plasma_drive_force(scene->plasma) * along) *
           rl_unit_pressure(&scene->units);
}

static void pressure(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    rl_run_moments moments;
    rl_plasma_moments(scene->plasma, run, &moments);
    for (int i = 0; i < run->count; i++)
        values[0][i] = rl_scene_pressure(scene, moments.density[i], run, i);
}

/* Returns false, and gives zeros, if there is no sample yet. */
static bool read_means(const rl_scene *scene, int first, int count, double unit, const rl_run *run,
                       rl_run_values values) {
    const bool sampled = scene->flow_means && scene->flow_means->samples > 0;
    for (int k = 0; k < count; k++)
        for (int i = 0; i < run->count; i++)
            values[k][i] = sampled ? unit * rl_flow_means_at(scene->flow_means, first + k,
                                                             rl_run_start(run) + i)
                                   : 0;
    return sampled;
}

static void mean_velocity(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    if (read_means(scene, RL_MEAN_FLOW, 3, rl_unit_speed(&scene->units), run, values))
        return;
    if (!scene->mean_velocity)
        velocity(scene, run, values);
    for (int k = 0; scene->mean_velocity && k < 3; k++)
        read_scaled(scene->mean_velocity, k, run, rl_unit_speed(&scene->units), values[k]);
}

static void mean_pressure(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    if (!read_means(scene, RL_MEAN_FLOW + 3, 1, rl_unit_pressure(&scene->units), run, values))
        pressure(scene, run, values);
}

static void velocity_rms(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_means(scene, RL_MEAN_SQUARES, 3, rl_unit_speed(&scene->units), run, values);
}

static void pressure_rms(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_means(scene, RL_MEAN_SQUARES + 3, 1, rl_unit_pressure(&scene->units), run, values);
}

static void velocity_covariance(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_means(scene, RL_MEAN_PRODUCTS, 3, rl_square(rl_unit_speed(&scene->units)), run, values);
}

static void fluid_share(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    if (!read_means(scene, RL_MEAN_SAMPLES, 1, 1, run, values))
        for (int i = 0; i < run->count; i++)
            values[0][i] = !rl_bodies_cover(scene->bodies, rl_run_start(run) + i);
}

static void cell_fraction(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_scaled(&scene->plasma->load, RL_OCCUPANCY, run, 1, values[0]);
}

static void hematocrit(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    if (scene->mean_occupancy)
        read_scaled(scene->mean_occupancy, 0, run, 1, values[0]);
    else
        read_scaled(&scene->plasma->load, RL_OCCUPANCY, run, 1 / scene->suspension->swelling,
                    values[0]);
}

static void morphology(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_scaled(&scene->damage->state, RL_LOG_LAMBDA1, run, 1, values[0]);
    read_scaled(&scene->damage->state, RL_LOG_LAMBDA3, run, 1, values[2]);
    for (int i = 0; i < run->count; i++) {
        values[1][i] = exp(-values[0][i] - values[2][i]);
        values[0][i] = exp(values[0][i]);
        values[2][i] = exp(values[2][i]);
    }
}

static void effective_shear(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_scaled(&scene->damage->state, RL_LOG_LAMBDA1, run, 1, values[0]);
    read_scaled(&scene->damage->state, RL_LOG_LAMBDA3, run, 1, values[2]);
    for (int i = 0; i < run->count; i++)
        values[0][i] =
            rl_effective_shear(&scene->damage->options.model, values[0][i], values[2][i]);
}

static void scalar_rate(const rl_scene *scene, rl_gradient_source *source, const rl_run *run,
                        rl_run_values values) {
    rl_run_gradient gradient;
    source(scene->damage, run, &gradient);
    for (int i = 0; i < run->count; i++) {
        const double mean =
            (gradient.of[0][0][i] + gradient.of[1][1][i] + gradient.of[2][2][i]) / 3;
        double stretch = 0, shear = 0;
        for (int k = 0; k < 3; k++) {
            stretch += rl_square(gradient.of[k][k][i] - mean);
            shear += rl_square(gradient.of[k][(k + 1) % 3][i] + gradient.of[(k + 1) % 3][k][i]) / 4;
        }
        values[0][i] = rl_scalar_shear(scene->damage->options.model.measure, stretch, shear) /
                       scene->units.time;
    }
}

static void shear_rate(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    scalar_rate(scene, scene->damage->gradient, run, values);
}

static void load(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    scalar_rate(scene, rl_damage_load, run, values);
    for (int i = 0; i < run->count; i++)
        values[0][i] *= scene->damage->options.model.viscosity;
}

static void hemolysis(const rl_scene *scene, const rl_run *run, int dose, double *values) {
    read_scaled(&scene->damage->state, dose, run, 1, values);
    for (int i = 0; i < run->count; i++)
        values[i] = rl_hemolysis_percent(scene->damage->options.model.laws, values[i]);
}

static void stress_hemolysis(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    hemolysis(scene, run, rl_dose_index(0, RL_BY_STRESS), values[0]);
}
static void strain_hemolysis(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    hemolysis(scene, run, rl_dose_index(0, RL_BY_STRAIN), values[0]);
}

static void residence_time(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    read_scaled(&scene->damage->state, RL_RESIDENCE, run, 1, values[0]);
}

/* Leaves the load's shear rate in the second component, and the effective one in the first. */
static void both_shear_rates(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    scalar_rate(scene, rl_damage_load, run, values);
    memcpy(values[1], values[0], (size_t)run->count * sizeof(double));
    effective_shear(scene, run, values);
}

static void production(const rl_scene *scene, const rl_run *run, int basis, rl_run_values values) {
    const rl_damage_model *model = &scene->damage->options.model;
    both_shear_rates(scene, run, values);
    for (int i = 0; i < run->count; i++)
        values[0][i] = rl_hemolysis_in_a_second(model->laws, model->viscosity, values[1][i],
                                                values[basis == RL_BY_STRESS][i]);
}

static void stress_production(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    production(scene, run, RL_BY_STRESS, values);
}
static void strain_production(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    production(scene, run, RL_BY_STRAIN, values);
}

static void shear_excess(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    both_shear_rates(scene, run, values);
    for (int i = 0; i < run->count; i++)
        values[0][i] = values[1][i] - values[0][i];
}

static const rl_observable OBSERVABLES[] = {
    {"velocity", "Speed", "m/s", 3, RL_ALWAYS, velocity},
    {"pressure", "Pressure", "Pa", 1, RL_WITH_OWN_FLOW, pressure},
    {"mean_velocity", "Mean speed", "m/s", 3, RL_WITH_CELLS_OR_MEANS, mean_velocity},
    {"mean_pressure", "Mean pressure", "Pa", 1, RL_WITH_MEANS, mean_pressure},
    {"velocity_rms", "Fluctuation of the velocity", "m/s", 3, RL_WITH_MEANS, velocity_rms},
    {"pressure_rms", "Fluctuation of the pressure", "Pa", 1, RL_WITH_MEANS, pressure_rms},
    {"velocity_covariance", "Covariances of the velocity", "m2/s2", 3, RL_WITH_MEANS,
     velocity_covariance},
    {"fluid_share", "Share of the samples with fluid here", "", 1, RL_WITH_MEANS, fluid_share},
    {"cell_fraction", "Cell fraction", "", 1, RL_WITH_CELLS, cell_fraction},
    {"hematocrit", "Mean hematocrit", "", 1, RL_WITH_CELLS, hematocrit},
    {"shear_rate", "Ambient shear rate", "1/s", 1, RL_WITH_DAMAGE, shear_rate},
    {"load", "Load on the blood", "Pa", 1, RL_WITH_DAMAGE, load},
    {"morphology", "Shape eigenvalues", "", 3, RL_WITH_DAMAGE, morphology},
    {"effective_shear", "Effective shear rate", "1/s", 1, RL_WITH_DAMAGE, effective_shear},
    {"hemolysis_stress", "Hemolysis, stress-based", "%", 1, RL_WITH_DAMAGE, stress_hemolysis},
    {"hemolysis_strain", "Hemolysis, strain-based", "%", 1, RL_WITH_DAMAGE, strain_hemolysis},
    {"production_stress", "Hemolysis in one second here, stress-based", "%", 1, RL_WITH_DAMAGE,
     stress_production},
    {"production_strain", "Hemolysis in one second here, strain-based", "%", 1, RL_WITH_DAMAGE,
     strain_production},
    {"shear_excess", "Shear rate of the load less the effective one", "1/s", 1, RL_WITH_DAMAGE,
     shear_excess},
    {"residence_time", "Residence time", "s", 1, RL_WITH_DAMAGE, residence_time},
};

static bool offers(const rl_scene *scene, const rl_observable *o) {
    const bool is_mean = o->needs == RL_WITH_MEANS || o->needs == RL_WITH_CELLS_OR_MEANS;
    if (scene->shows_only_means || (is_mean && scene->flow_means))
        return is_mean;
    return o->needs == RL_ALWAYS || (o->needs == RL_WITH_OWN_FLOW && !scene->is_imported) ||
           ((o->needs == RL_WITH_CELLS || o->needs == RL_WITH_CELLS_OR_MEANS) &&
            scene->suspension) ||
           (o->needs == RL_WITH_DAMAGE && scene->damage);
}

const rl_observable *rl_scene_next(const rl_scene *scene, const rl_observable *previous) {
    for (const rl_observable *o = previous ? previous + 1 : OBSERVABLES;
         o < OBSERVABLES + RL_COUNT(OBSERVABLES); o++)
        if (offers(scene, o))
            return o;
    return NULL;
}

const rl_observable *rl_scene_find(const rl_scene *scene, const char *name) {
    const rl_observable *o = rl_scene_next(scene, NULL);
    while (o && strcmp(o->name, name) != 0)
        o = rl_scene_next(scene, o);
    return o;
}

const rl_observable *rl_scene_mean_velocity(const rl_scene *scene) {
    return rl_scene_find(scene,
                         scene->suspension || scene->flow_means ? "mean_velocity" : "velocity");
}
