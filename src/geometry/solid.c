#include "geometry/solid.h"

#include "base/format.h"
#include "geometry/repair.h"
#include "geometry/surface_files.h"

enum { SIDES = 360, SPHERE_SIDES = 160 };

static const double MOST_SAMPLES = 5e8;

/* Ring 0 and the last are the centres of a shape's two ends, or the edges of its bore. A bar has
 * two more, around its ends. A cylinder has those too, and a third to line its bore. */
static int ring_count(const rl_solid_options *o) {
    switch (o->shape) {
    case RL_SPHERE:
        return SPHERE_SIDES / 2;
    case RL_REVOLVED:
        return (int)o->corners;
    case RL_BAR:
        return 3;
    default:
        return 4;
    }
}

static int side_count(const rl_solid_options *o) {
    if (o->shape == RL_BAR)
        return 4;
    return o->shape == RL_SPHERE ? SPHERE_SIDES : SIDES;
}

static rl_vec3 corner_of_bar(const rl_solid_options *o, int ring, bool is_end, int side) {
    const double along = (ring < 2 ? -0.5 : 0.5) * o->length;
    if (is_end)
        return rl_vec(along, 0, 0);
    return rl_vec(along, ((side + 1) % 4 < 2 ? 0.5 : -0.5) * o->diameter,
                  (side % 4 < 2 ? 0.5 : -0.5) * o->thickness);
}

static rl_outline_point outline_at(const rl_solid_options *o, int ring, bool is_end, int rings) {
    if (o->shape == RL_REVOLVED)
        return o->outline[ring % rings];
    if (o->shape == RL_SPHERE) {
        const double down = M_PI * ring / rings;
        return (rl_outline_point){.radius = is_end ? 0 : o->diameter / 2 * sin(down),
                                  .along = -o->diameter / 2 * cos(down)};
    }
    return (rl_outline_point){.radius = (is_end || ring == 3 ? o->bore : o->diameter) / 2,
                              .along = (ring % 4 < 2 ? -0.5 : 0.5) * o->length};
}

/* Corner `side` of ring `ring`, in a frame whose x is the axis. */
static rl_vec3 corner_of(const rl_solid_options *o, int ring, int rings, int side, int sides) {
    const bool is_end = ring == 0 || ring == rings;
    if (o->shape == RL_BAR)
        return corner_of_bar(o, ring, is_end, side);
    const double around = 2 * M_PI * (side % sides) / sides;
    const rl_outline_point at = outline_at(o, ring, is_end, rings);
    return rl_vec(at.along, at.radius * cos(around), at.radius * sin(around));
}

static rl_status make_shape(const rl_solid_options *o, rl_surface *surface) {
    const int sides = side_count(o), rings = ring_count(o);
    const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(o->axis));
    for (int ring = 0; ring < rings; ring++)
        for (int side = 0; side < sides; side++) {
            rl_vec3 quad[4];
            for (int c = 0; c < 4; c++)
                quad[c] = rl_add(
                    o->centre,
                    rl_apply_transposed(&frame, corner_of(o, ring + c / 2, rings,
                                                          side + (c == 1 || c == 2), sides)));
            for (int half = 0; half < 2; half++) {
                const rl_triangle t = {.corner = {quad[0], quad[1 + half], quad[2 + half]},
                                       .cap = RL_WALL};
                if (rl_norm(rl_triangle_vector(&t)) > 0)
                    RL_TRY(RL_APPEND(*surface, t));
            }
        }
    return RL_OK;
}

static rl_status read_surface(const rl_solid_options *o, rl_notes *notes, rl_surface *surface) {
    const rl_path path = rl_path_format("%s", o->stl);
    rl_patch_names patches = {0};
    rl_status status =
        rl_surface_read(&(rl_surface_files){.paths = &path, .count = 1}, surface, &patches, notes);
    free(patches.items);
    RL_TRY(status);
    rl_surface_scale(surface, o->unit);
    rl_diagnosis diagnosis;
    status = rl_surface_repair_body(surface, &diagnosis);
    rl_defect hole = diagnosis.defects[RL_LARGE_HOLE];
    for (size_t c = 0; c < diagnosis.caps.count; c++)
        if (diagnosis.caps.items[c].kind == RL_OPEN_END)
            hole = (rl_defect){1, diagnosis.caps.items[c].centre};
    rl_caps_free(&diagnosis.caps);
    if (status == RL_OK && hole.count > 0)
        status = RL_ERROR(RL_BAD_INPUT, "the surface is open at %s: a body must be closed",
                          rl_format_place(hole.place).text);
    if (status != RL_OK) {
        rl_error_prefix("%s", o->stl);
        return status;
    }
    rl_diagnosis_tell(&diagnosis, "a body's surface", notes);
    for (size_t t = 0; t < surface->count; t++)
        surface->items[t].cap = RL_WALL;
    return RL_OK;
}

rl_status rl_solid_create(const rl_solid_options *options, rl_notes *notes, rl_solid *solid) {
    *solid = (rl_solid){0};
    RL_TRY(options->shape == RL_SOLID_SURFACE ? read_surface(options, notes, &solid->surface)
                                              : make_shape(options, &solid->surface));
    solid->box = rl_surface_box(&solid->surface);
    return rl_bvh_build(solid->surface.items, solid->surface.count, &solid->tree);
}

void rl_solid_free(rl_solid *solid) {
    rl_bvh_free(&solid->tree);
    free(solid->surface.items);
    *solid = (rl_solid){0};
}

static rl_status keep_row(const float *samples, int count, float reach, rl_map_row *row) {
    const int margin = 2;
    int first = 0, end = count;
    while (first < end && samples[first] == reach)
        first++;
    while (first < end && samples[end - 1] == reach)
        end--;
    row->first = first - margin;
    row->count = end - first + 2 * margin;
    RL_TRY(RL_NEW(row->samples, row->count));
    for (int n = 0, i = row->first; n < row->count; n++, i++)
        row->samples[n] = i >= first && i < end ? samples[i] : reach;
    return RL_OK;
}

static rl_status sample_plane(const rl_solid *solid, const rl_distance_map *map, int k) {
    RL_SCOPED float *samples = NULL;
    rl_crossings row = {0};
    rl_status status = RL_NEW(samples, map->size[0]);
    const double step = 1 / map->per_step;
    for (int j = 0; j < map->size[1] && status == RL_OK; j++) {
        row.count = 0;
        status = rl_bvh_crossings(&solid->tree, map->origin.y + j * step, map->origin.z + k * step,
                                  &row);
        double distance = map->reach;
        for (int i = 0; i < map->size[0]; i++) {
            const rl_vec3 point = rl_add_scaled(map->origin, step, rl_vec(i, j, k));
            size_t passed = 0;
            for (size_t c = 0; c < row.count; c++)
                passed += row.items[c] <= point.x;
            distance =
                rl_bvh_distance(&solid->tree, point, rl_min(distance + 1.01 * step, map->reach));
            samples[i] = (float)(passed % 2 ? -distance : distance);
        }
        if (status == RL_OK)
            status = keep_row(samples, map->size[0], (float)map->reach,
                              &map->rows[(size_t)k * (size_t)map->size[1] + (size_t)j]);
    }
    free(row.items);
    return status;
}

static size_t row_count(const rl_distance_map *map) {
    return (size_t)map->size[1] * (size_t)map->size[2];
}

rl_status rl_distance_map_create(const rl_solid *solid, double step, double reach,
                                 rl_distance_map *map) {
    const rl_vec3 margin = rl_vec(reach, reach, reach),
                  size = rl_add_scaled(rl_sub(solid->box.high, solid->box.low), 2, margin);
    step = rl_max(step, cbrt(size.x * size.y * size.z / MOST_SAMPLES));
    *map = (rl_distance_map){
        .origin = rl_sub(solid->box.low, margin), .per_step = 1 / step, .reach = reach};
    for (int k = 0; k < 3; k++)
        map->size[k] = (int)(size.at[k] / step) + 2;
    RL_TRY(RL_NEW(map->rows, row_count(map)));
    int failures = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : failures)
    for (int k = 0; k < map->size[2]; k++)
        failures += sample_plane(solid, map, k) != RL_OK;
    return failures ? RL_ERROR(RL_FAILED, "out of memory while mapping a body") : RL_OK;
}

void rl_distance_map_free(rl_distance_map *map) {
    for (size_t r = 0; map->rows && r < row_count(map); r++)
        free(map->rows[r].samples);
    free(map->rows);
    *map = (rl_distance_map){0};
}
