#include "analysis/free_layer.h"

#include "analysis/statistics.h"

enum { POINTS_AT_ONCE = 4096, DEPTHS = 48 };

typedef struct {
    double value, weight;
} sample;

/* This rank's part of the trilinear interpolation among fluid nodes. */
static sample sample_at(const rl_lattice *lattice, const rl_field *field, rl_vec3 at) {
    sample sum = {0};
    for (int c = 0; c < 8; c++) {
        int node[3];
        double weight = 1;
        for (int k = 0; k < 3; k++) {
            node[k] = (int)floor(at.at[k]) + (c >> k & 1);
            weight *= 1 - fabs(at.at[k] - node[k]);
            node[k] = rl_grid_wrap(&lattice->grid, k, node[k]);
        }
        const rl_node own = rl_lattice_find(lattice, node[0], node[1], node[2]);
        sum.value += own < 0 ? 0 : weight * rl_field_get(field, 0, own);
        sum.weight += own < 0 ? 0 : weight;
    }
    return sum;
}

/* In steps. */
static double first_crossing(const sample *line, double level) {
    double before = 0;
    for (int d = 0; d < DEPTHS; d++) {
        const double here = line[d].weight > 0 ? line[d].value / line[d].weight : before;
        if (here >= level && here > before)
            return d + (level - before) / (here - before);
        before = here;
    }
    return DEPTHS;
}

rl_status rl_free_layer_map(const rl_scene *scene, const rl_wall_mesh *mesh, double **thickness) {
    const rl_lattice *lattice = scene->lattice;
    const rl_field field = scene->mean_occupancy
                               ? *scene->mean_occupancy
                               : rl_field_component(&scene->plasma->load, RL_OCCUPANCY);
    const double level = rl_field_statistics(scene, rl_scene_find(scene, "hematocrit")).mean[0] /
                         2 * (scene->mean_occupancy ? 1 : scene->suspension->swelling);
    const double step = rl_min(scene->geometry->survey.widest_width / 2,
                               8 * scene->suspension->options.longest * scene->units.length) /
                        DEPTHS;
    RL_SCOPED sample(*lines)[DEPTHS] = NULL;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(lines, POINTS_AT_ONCE)));
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(*thickness, mesh->points.count)));
    for (size_t first = 0; first < mesh->points.count; first += POINTS_AT_ONCE) {
        const size_t count = mesh->points.count - first < POINTS_AT_ONCE
                                 ? mesh->points.count - first
                                 : POINTS_AT_ONCE;
#pragma omp parallel for schedule(static)
        for (size_t p = 0; p < count; p++) {
            const rl_wall_point *point = &mesh->points.items[first + p];
            for (int d = 0; d < DEPTHS; d++)
                lines[p][d] =
                    sample_at(lattice, &field,
                              rl_grid_coordinates(
                                  &lattice->grid,
                                  rl_add_scaled(point->position, (d + 1) * step, point->normal)));
        }
        rl_comm_sum(&lattice->comm, &lines[0][0].value, 2 * DEPTHS * (int)count);
        for (size_t p = 0; p < count; p++)
            (*thickness)[first + p] = step * first_crossing(lines[p], level);
    }
    return RL_OK;
}
