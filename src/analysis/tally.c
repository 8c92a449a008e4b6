#include "analysis/tally.h"

#include "analysis/cell_load.h"

enum { CELL_SUMS = sizeof(rl_cell_tally) / sizeof(double) - 1 };

/* Beyond its range the map has no normal, so that comes from the surface itself. */
static rl_vec3 wall_normal(const rl_scene *scene, const rl_cell *cell, rl_vec3 point,
                           double distance) {
    const rl_suspension *s = scene->suspension;
    const double step = scene->units.length / 4;
    rl_vec3 normal = {{0}};
    if (s->far_wall && distance < (s->options.lift_range - 4) * scene->units.length) {
        rl_wall_map_distance(s->far_wall, cell->pose.position, &normal);
        return normal;
    }
    for (int k = 0; k < 3; k++) {
        rl_vec3 beside = point;
        beside.at[k] += step;
        normal.at[k] =
            rl_geometry_distance(scene->geometry, beside, distance + 2 * step) - distance;
    }
    return rl_unit(normal);
}

static void add_loads(const rl_scene *scene, const rl_cell *cell, int bin, rl_cell_tally *tally) {
    const double loads[RL_CELL_LOADS] = {
        rl_cell_elongation(cell), rl_cell_treading(cell), cell->deformation.tension,
        rl_equivalent_stress(scene->suspension, cell->deformation.stress)};
    for (int n = 0; n < RL_CELL_LOADS; n++)
        tally->loads[n][bin] += round(loads[n] / RL_LOAD_TALLY[n]);
}

static void add_cell(const rl_scene *scene, const rl_cell *cell, rl_cell_tally *tally) {
    const double width = rl_centre_bin_width(scene), farthest = RL_CENTRE_BINS * width;
    const bool walled = scene->geometry->survey.wall_area > 0;
    const rl_vec3 point = rl_grid_position(&scene->lattice->grid, cell->pose.position);
    const double distance = walled ? rl_geometry_distance(scene->geometry, point, farthest) : 0;
    const int bin = (int)rl_min(distance / width, RL_CENTRE_BINS - 1);
    tally->centres[cell->pose.kind][bin]++;
    tally->volume[cell->pose.kind] +=
        round(rl_ellipsoid_volume(cell->pose.semi_axes) / RL_VOLUME_TALLY);
    const int along = scene->lattice->grid.flow_axis;
    tally->travel[cell->pose.kind] += round(cell->velocity.at[along] / RL_TALLY_UNIT);
    if (cell->pose.kind == 0 && rl_deforms(scene->suspension->options.kinds))
        add_loads(scene, cell, bin, tally);
    if (cell->pose.kind > 0 || !walled)
        return;
    const rl_vec3 axis = rl_body_axes(cell->pose.orientation).row[0];
    tally->facing[bin] +=
        round(rl_square(rl_dot(axis, wall_normal(scene, cell, point, distance))) / RL_TALLY_UNIT);
    tally->tilt[bin] += round(rl_cell_inclination(scene, cell) / RL_TALLY_UNIT);
}

double rl_cell_tally_load(const rl_scene *scene, const rl_cell_tally *tally, int load, int first,
                          int end) {
    const rl_units *u = &scene->units;
    const double units[RL_CELL_LOADS] = {1, 1 / u->time, rl_unit_tension(u), rl_unit_pressure(u)};
    double sum = 0, cells = 0;
    for (int b = first; b < end; b++) {
        sum += tally->loads[load][b];
        cells += tally->centres[0][b];
    }
    return units[load] * RL_LOAD_TALLY[load] * sum / cells;
}

void rl_cell_tally_merge(rl_cell_tally *total, const rl_cell_tally *part) {
    for (size_t n = 0; n < CELL_SUMS; n++)
        ((double *)total)[n] += ((const double *)part)[n];
    total->samples += part->samples;
}

void rl_cell_tally_add(const rl_scene *scene, rl_cell_tally *tally) {
    const rl_cell_store *store = &scene->suspension->store;
#pragma omp parallel if (store->own > 256)
    {
        rl_cell_tally part = {0};
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < store->own; i++)
            add_cell(scene, &store->cells.items[i], &part);
#pragma omp critical(rl_cell_tally)
        rl_cell_tally_merge(tally, &part);
    }
    tally->bonds += (double)scene->suspension->bonds;
    tally->samples++;
}

void rl_cell_tally_collect(const rl_comm *comm, rl_cell_tally *tally) {
    rl_comm_sum(comm, (double *)tally, CELL_SUMS);
}

void rl_tally_profile(const rl_tally *tally, rl_profile *profile) {
    for (int b = 0; b < profile->count; b++) {
        profile->speed[b] = tally->speed[b] / tally->field_samples;
        profile->hematocrit[b] = tally->hematocrit[b] / tally->field_samples;
    }
}

void rl_tally_between(const rl_tally *earlier, const rl_tally *later, rl_tally *between) {
    for (size_t n = 0; n < sizeof *later / sizeof(double); n++)
        ((double *)between)[n] =
            ((const double *)later)[n] - (earlier ? ((const double *)earlier)[n] : 0);
}
