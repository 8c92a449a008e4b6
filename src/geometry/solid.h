/* A rigid body as it stands at the start: a closed surface, and the distance to it. SI units. */
#ifndef RL_GEOMETRY_SOLID_H
#define RL_GEOMETRY_SOLID_H

#include "base/file.h"
#include "base/notes.h"
#include "geometry/bvh.h"

typedef enum { RL_CYLINDER, RL_BAR, RL_SPHERE, RL_REVOLVED, RL_SOLID_SURFACE } rl_solid_shape;

typedef struct {
    double radius, along;
} rl_outline_point;

/* A built-in shape is centred on `centre`. A cylinder's or a bar's `length` is along `axis`. */
typedef struct {
    rl_solid_shape shape;
    rl_vec3 centre, axis;
    double diameter, length, thickness; /* a bar's diameter is its span */
    const char *stl;
    double unit;
    double bore;                 /* of a cylinder, or zero */
    rl_outline_point outline[8]; /* of a revolved shape: outwards along its lower side first */
    size_t corners;
} rl_solid_options;

typedef struct {
    rl_surface surface; /* wound outwards */
    rl_bvh tree;
    rl_box box;
} rl_solid;

/* It must be freed in any case. */
rl_status rl_solid_create(const rl_solid_options *options, rl_notes *notes, rl_solid *solid);
void rl_solid_free(rl_solid *solid);

/* Only the samples within reach of the body, and two more at either end, so that a rotor on a long
 * shaft costs no more than its parts. */
typedef struct {
    float *samples;
    int first, count;
} rl_map_row;

/* Samples i and i + 1. */
static inline const float *rl_map_row_pair(const rl_map_row *row, int i) {
    return row->samples + rl_imin(rl_imax(i - row->first, 0), row->count - 2);
}

/* The signed distance, negative inside, sampled on a grid and cut off at `reach`. */
typedef struct {
    rl_vec3 origin;
    double per_step, reach;
    int size[3];
    rl_map_row *rows; /* along x, for each y and then each z */
} rl_distance_map;

/* It must be freed in any case. */
rl_status rl_distance_map_create(const rl_solid *solid, double step, double reach,
                                 rl_distance_map *map);
void rl_distance_map_free(rl_distance_map *map);

/* At a point given in steps from the map's origin. */
static inline double rl_distance_map_at(const rl_distance_map *map, rl_vec3 at) {
    if (!(at.x >= 0 && at.y >= 0 && at.z >= 0 && at.x < map->size[0] - 1 &&
          at.y < map->size[1] - 1 && at.z < map->size[2] - 1))
        return map->reach;
    const int i = (int)at.x, j = (int)at.y, k = (int)at.z;
    const rl_map_row *rows = map->rows + (size_t)k * (size_t)map->size[1] + (size_t)j;
    const float x = (float)(at.x - i), y = (float)(at.y - j), z = (float)(at.z - k);
    float planes[2];
    for (int n = 0; n < 2; n++, rows += map->size[1]) {
        const float *a = rl_map_row_pair(rows, i), *b = rl_map_row_pair(rows + 1, i);
        const float near = a[0] + x * (a[1] - a[0]), far = b[0] + x * (b[1] - b[0]);
        planes[n] = near + y * (far - near);
    }
    return planes[0] + z * (planes[1] - planes[0]);
}

#endif
