#include "cells/wall_map.h"

#include <stdatomic.h>

enum { BRICK = 8, SAMPLES = BRICK + 1 };

typedef struct {
    float distance[SAMPLES][SAMPLES][SAMPLES];
} brick;

struct rl_wall_map {
    const rl_geometry *geometry;
    rl_grid grid;
    double resolution, per_resolution, reach;
    double corner; /* the lattice coordinate of the first sample along each axis */
    int bricks[3];
    _Atomic(brick *) *table;
    brick clear; /* stands for all the bricks that are deep in the fluid */
    atomic_bool failed;
    rl_thin_walls *thin;
    const rl_body_walls *bodies;
};

static size_t brick_count(const rl_wall_map *map) {
    return (size_t)map->bricks[0] * (size_t)map->bricks[1] * (size_t)map->bricks[2];
}

rl_status rl_wall_map_create(const rl_geometry *geometry, const rl_grid *grid, double resolution,
                             double reach, rl_wall_map **map) {
    RL_TRY(RL_NEW(*map, 1));
    rl_wall_map *m = *map;
    m->geometry = geometry;
    m->grid = *grid;
    m->resolution = resolution;
    m->per_resolution = 1 / resolution;
    m->reach = reach + 2 * resolution;
    m->corner = -0.5 - reach;
    for (int k = 0; k < 3; k++)
        m->bricks[k] = (int)((grid->size[k] + 2 * reach) / (BRICK * resolution)) + 1;
    for (int n = 0; n < SAMPLES * SAMPLES * SAMPLES; n++)
        m->clear.distance[n / (SAMPLES * SAMPLES)][n / SAMPLES % SAMPLES][n % SAMPLES] =
            (float)m->reach;
    return RL_NEW(m->table, brick_count(m));
}

void rl_wall_map_destroy(rl_wall_map *map) {
    if (!map)
        return;
    for (size_t b = 0; map->table && b < brick_count(map); b++)
        if (map->table[b] != &map->clear)
            free(map->table[b]);
    free(map->table);
    rl_thin_walls_destroy(map->thin);
    free(map);
}

rl_status rl_wall_map_find_thin_walls(rl_wall_map *map, double thickness, double reach) {
    return rl_thin_walls_create(map->geometry, &map->grid, thickness, reach, &map->thin);
}

const rl_thin_walls *rl_wall_map_thin_walls(const rl_wall_map *map) {
    return map->thin;
}

void rl_wall_map_set_bodies(rl_wall_map *map, const rl_body_walls *bodies) {
    map->bodies = bodies;
}

const rl_body_walls *rl_wall_map_bodies(const rl_wall_map *map) {
    return map->bodies;
}

/* For cells the wall goes straight on beyond an opening, so a point there stands for one just
 * inside. */
static rl_status look_back_in(const rl_wall_map *map, rl_vec3 *point, rl_crossings *row,
                              bool *inside) {
    const int opening =
        rl_geometry_opening_behind(map->geometry, *point, map->reach * map->grid.spacing);
    if (opening == RL_WALL)
        return RL_OK;
    const rl_cap *cap = &map->geometry->openings.items[opening];
    *point = rl_add_scaled(*point, map->grid.spacing - rl_cap_depth(cap, *point), cap->axis);
    return rl_geometry_contains(map->geometry, *point, row, inside);
}

static rl_status sample_brick(const rl_wall_map *map, const int at[3], brick *samples,
                              bool *clear) {
    const double spacing = map->grid.spacing, limit = map->reach * spacing;
    RL_SCOPED_ROW rl_row row = {0};
    RL_SCOPED_ROW rl_row other = {0};
    *clear = true;
    for (int k = 0; k < SAMPLES; k++)
        for (int j = 0; j < SAMPLES; j++)
            for (int i = 0; i < SAMPLES; i++) {
                const rl_vec3 index =
                    rl_vec(BRICK * at[0] + i, BRICK * at[1] + j, BRICK * at[2] + k);
                rl_vec3 point = rl_grid_position(
                    &map->grid, rl_add_scaled(rl_vec(map->corner, map->corner, map->corner),
                                              map->resolution, index));
                if (i == 0)
                    RL_TRY(rl_geometry_row(map->geometry, point.y, point.z, &row.crossings));
                bool inside = rl_geometry_row_contains(map->geometry, &row.crossings, point.x);
                if (!inside)
                    RL_TRY(look_back_in(map, &point, &other.crossings, &inside));
                const double distance = rl_geometry_distance(map->geometry, point, limit);
                samples->distance[k][j][i] = (float)((inside ? distance : -distance) / spacing);
                *clear = *clear && inside && distance > 0.999 * limit;
            }
    return RL_OK;
}

static const brick *brick_at(rl_wall_map *map, const int at[3]) {
    const size_t index =
        ((size_t)at[2] * (size_t)map->bricks[1] + (size_t)at[1]) * (size_t)map->bricks[0] +
        (size_t)at[0];
    brick *found = atomic_load_explicit(&map->table[index], memory_order_acquire);
    if (found)
        return found;
    brick *made;
    bool clear = false;
    if (RL_NEW(made, 1) != RL_OK || sample_brick(map, at, made, &clear) != RL_OK)
        map->failed = clear = true;
    brick *chosen = clear ? &map->clear : made;
    if (!atomic_compare_exchange_strong(&map->table[index], &found, chosen))
        chosen = found; /* another thread made the same brick first */
    if (chosen != made)
        free(made);
    return chosen;
}

double rl_wall_map_slope(rl_wall_map *map, rl_vec3 point, rl_vec3 *slope) {
    int at[3], sample[3];
    rl_vec3 t;
    for (int k = 0; k < 3; k++) {
        const double index = rl_clamp((point.at[k] - map->corner) * map->per_resolution, 0,
                                      BRICK * map->bricks[k] - 1e-6);
        at[k] = (int)index / BRICK;
        sample[k] = (int)index % BRICK;
        t.at[k] = index - (int)index;
    }
    const brick *b = brick_at(map, at);
    double value[2], by_x[2], by_y[2];
    for (int k = 0; k < 2; k++) {
        const float *near = &b->distance[sample[2] + k][sample[1]][sample[0]];
        const float *far = &b->distance[sample[2] + k][sample[1] + 1][sample[0]];
        const double near_slope = (double)near[1] - near[0], far_slope = (double)far[1] - far[0];
        by_x[k] = near_slope + t.y * (far_slope - near_slope);
        by_y[k] = (double)far[0] - near[0] + t.x * (far_slope - near_slope);
        value[k] = near[0] + t.x * near_slope + t.y * by_y[k];
    }
    *slope = rl_scale(map->per_resolution,
                      rl_vec(by_x[0] + t.z * (by_x[1] - by_x[0]),
                             by_y[0] + t.z * (by_y[1] - by_y[0]), value[1] - value[0]));
    return value[0] + t.z * (value[1] - value[0]);
}

rl_status rl_wall_map_status(const rl_wall_map *map) {
    if (map && map->failed)
        return RL_ERROR(RL_FAILED, "out of memory while mapping the wall for the cells");
    return RL_OK;
}
