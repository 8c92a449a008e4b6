#include "analysis/profile.h"

enum { NODES, DISTANCE, SPEED, HEMATOCRIT, LOAD, SUMS };

static void add_run(const rl_scene *scene, const rl_run *run, double bin_width, double *sums) {
    const rl_observable *hematocrit = rl_scene_find(scene, "hematocrit"),
                        *load = rl_scene_find(scene, "load");
    rl_run_values velocity, fraction, stress;
    rl_scene_mean_velocity(scene)->evaluate(scene, run, velocity);
    if (hematocrit)
        hematocrit->evaluate(scene, run, fraction);
    if (load)
        load->evaluate(scene, run, stress);
    double distance = RL_MOST_BINS * bin_width;
    for (int i = 0; i < run->count; i++) {
        const rl_vec3 point =
            rl_grid_position(&scene->lattice->grid, rl_vec(run->x + i, run->y, run->z));
        distance = rl_geometry_distance(scene->geometry, point, distance + scene->units.length);
        if (rl_bodies_cover(scene->bodies, rl_run_start(run) + i))
            continue;
        double *bin =
            sums + (size_t)SUMS * (size_t)rl_min(distance / bin_width + 1e-6, RL_MOST_BINS - 1);
        bin[NODES]++;
        bin[DISTANCE] += distance;
        /* In a Couette cell, a norm would add the fluctuations to the slow flow in the middle. */
        bin[SPEED] += scene->geometry->options.shape == RL_COUETTE
                          ? (point.y * scene->plasma->options.wall_shear < 0 ? -velocity[0][i]
                                                                             : velocity[0][i])
                          : rl_norm(rl_vec(velocity[0][i], velocity[1][i], velocity[2][i]));
        bin[HEMATOCRIT] += hematocrit ? fraction[0][i] : 0;
        bin[LOAD] += load ? stress[0][i] : 0;
    }
}

void rl_profile_measure(const rl_scene *scene, double tube_hematocrit, rl_profile *profile) {
    const rl_lattice *lattice = scene->lattice;
    profile->count = 0;
    if (scene->geometry->survey.wall_area == 0)
        return;
    const double bin_width =
        rl_max(scene->units.length / 2, scene->geometry->survey.widest_width / RL_MOST_BINS);
    double sums[SUMS * RL_MOST_BINS] = {0};
#pragma omp parallel for schedule(static, 16) reduction(+ : sums)
    for (size_t r = 0; r < lattice->runs.count; r++)
        add_run(scene, &lattice->runs.items[r], bin_width, sums);
    rl_comm_sum(&lattice->comm, sums, RL_COUNT(sums));

    double occupancy = 0, nodes = 0;
    for (size_t b = 0; b < RL_MOST_BINS; b++)
        nodes += sums[SUMS * b + NODES];
    for (size_t b = 0; b < RL_MOST_BINS; b++)
        occupancy += sums[SUMS * b + HEMATOCRIT] / nodes;
    for (const double *bin = sums; bin < sums + RL_COUNT(sums); bin += SUMS) {
        if (bin[NODES] == 0)
            continue;
        profile->distance[profile->count] = bin[DISTANCE] / bin[NODES];
        profile->nodes[profile->count] = bin[NODES];
        profile->speed[profile->count] = bin[SPEED] / bin[NODES];
        profile->load[profile->count] = bin[LOAD] / bin[NODES];
        profile->hematocrit[profile->count++] =
            occupancy > 0 ? bin[HEMATOCRIT] / bin[NODES] * tube_hematocrit / occupancy : 0;
    }
}

double rl_cell_free_layer(const rl_profile *profile, double tube_hematocrit) {
    const double half = tube_hematocrit / 2;
    double distance = 0, hematocrit = 0;
    for (int b = 0; half > 0 && b < profile->count; b++) {
        if (profile->hematocrit[b] >= half)
            return distance + (profile->distance[b] - distance) * (half - hematocrit) /
                                  (profile->hematocrit[b] - hematocrit);
        distance = profile->distance[b];
        hematocrit = profile->hematocrit[b];
    }
    return NAN;
}
