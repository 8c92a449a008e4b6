#include "cells/body_walls.h"

rl_status rl_body_walls_create(const rl_body_set *set, const rl_grid *grid, double resolution,
                               double reach, rl_body_walls *walls) {
    *walls = (rl_body_walls){.set = set, .grid = grid};
    rl_body_walls_place(walls, 0);
    for (int b = 0; b < set->count; b++)
        RL_TRY(rl_distance_map_create(&set->each[b].solid, resolution * grid->spacing,
                                      (reach + 2 * resolution) * grid->spacing, &walls->maps[b]));
    return RL_OK;
}

void rl_body_walls_free(rl_body_walls *walls) {
    for (int b = 0; b < RL_MOST_BODIES; b++)
        rl_distance_map_free(&walls->maps[b]);
}

void rl_body_walls_place(rl_body_walls *walls, int64_t step) {
    for (int b = 0; walls->set && b < walls->set->count; b++)
        walls->placed[b] = rl_motion_at(&walls->set->each[b].motion, (double)step);
}

static rl_vec3 image_near(const rl_body_walls *walls, int body, rl_vec3 point) {
    const rl_box *box = &walls->set->each[body].solid.box;
    const rl_vec3 middle =
        rl_placed(&walls->placed[body],
                  rl_grid_coordinates(walls->grid, rl_scale(0.5, rl_add(box->low, box->high))));
    for (int k = 0; k < 3; k++)
        if (walls->grid->periodic[k])
            point.at[k] -=
                walls->grid->size[k] * round((point.at[k] - middle.at[k]) / walls->grid->size[k]);
    return point;
}

static double distance_to(const rl_body_walls *walls, int body, rl_vec3 image) {
    return rl_placed_distance(&walls->maps[body], walls->grid, &walls->placed[body], image);
}

double rl_body_walls_distance(const rl_body_walls *walls, int body, rl_vec3 point) {
    return distance_to(walls, body, image_near(walls, body, point));
}

double rl_body_walls_nearest(const rl_body_walls *walls, rl_vec3 point, int *body) {
    double least = HUGE_VAL;
    *body = 0;
    for (int b = 0; b < walls->set->count; b++) {
        const double distance = rl_body_walls_distance(walls, b, point);
        *body = distance < least ? b : *body;
        least = rl_min(distance, least);
    }
    return least;
}

rl_vec3 rl_body_walls_normal(const rl_body_walls *walls, int body, rl_vec3 point) {
    const double half_sample = 0.5 / (walls->maps[body].per_step * walls->grid->spacing);
    const rl_vec3 image = image_near(walls, body, point);
    rl_vec3 slope;
    for (int k = 0; k < 3; k++) {
        const rl_vec3 step = rl_scale(half_sample, rl_direction(2 * k + 1));
        slope.at[k] = distance_to(walls, body, rl_add(image, step)) -
                      distance_to(walls, body, rl_sub(image, step));
    }
    return rl_unit(slope);
}

rl_vec3 rl_body_walls_lever(const rl_body_walls *walls, int body, rl_vec3 point) {
    const rl_placement *placed = &walls->placed[body];
    return rl_sub(image_near(walls, body, point), rl_add(placed->centre, placed->shift));
}

rl_vec3 rl_body_walls_velocity(const rl_body_walls *walls, int body, rl_vec3 point) {
    return rl_scale(walls->placed[body].pace,
                    rl_motion_mode(&walls->set->each[body].motion, image_near(walls, body, point)));
}
