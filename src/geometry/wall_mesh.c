/* Large triangles are cut along the planes of a grid, and corners that share a small cube are
 * merged into the first of them. */
#include "geometry/wall_mesh.h"

#include "base/random.h"

enum { MOST_CORNERS = 12, AREA_IN_CUBES = 250000 };

/* The cosine of 60 degrees. Normals that differ by more are on two sides of a crease. */
static const double SAME_SIDE = 0.5;

typedef struct {
    rl_vec3 corner[MOST_CORNERS];
    int count;
} polygon;

typedef struct {
    rl_wall_mesh *mesh;
    rl_vec3 origin;
    double cube;
    int *table; /* open addressing; an entry is a point plus one */
    size_t size;
} builder;

static uint64_t cube_of(const builder *b, rl_vec3 point) {
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++)
        hash = rl_hash(hash, (uint64_t)llround((point.at[k] - b->origin.at[k]) / b->cube));
    return hash;
}

static rl_status grow_table(builder *b) {
    free(b->table);
    b->size = b->size ? 4 * b->size : 1024;
    RL_TRY(RL_NEW(b->table, b->size));
    for (size_t p = 0; p < b->mesh->points.count; p++) {
        size_t at = cube_of(b, b->mesh->points.items[p].position) % b->size;
        while (b->table[at])
            at = (at + 1) % b->size;
        b->table[at] = (int)p + 1;
    }
    return RL_OK;
}

/* The two sides of a crease, or of a thin wall, keep their own points. */
static rl_status merge_corner(builder *b, rl_vec3 position, rl_vec3 normal, double area,
                              int *index) {
    if (!b->table || 2 * b->mesh->points.count >= b->size)
        RL_TRY(grow_table(b));
    const uint64_t cube = cube_of(b, position);
    size_t at = cube % b->size;
    for (; b->table[at]; at = (at + 1) % b->size) {
        const rl_wall_point *point = &b->mesh->points.items[b->table[at] - 1];
        if (cube_of(b, point->position) == cube &&
            rl_dot(rl_unit(point->normal), normal) > SAME_SIDE)
            break;
    }
    if (!b->table[at]) {
        RL_TRY(RL_APPEND(b->mesh->points, (rl_wall_point){.position = position}));
        b->table[at] = (int)b->mesh->points.count;
    }
    *index = b->table[at] - 1;
    rl_wall_point *point = &b->mesh->points.items[*index];
    point->normal = rl_add_scaled(point->normal, area, normal);
    point->area += area;
    return RL_OK;
}

static rl_status add_piece(builder *b, const polygon *p, rl_vec3 normal) {
    double area = 0;
    for (int c = 2; c < p->count; c++)
        area += rl_triangle_area(
            &(rl_triangle){.corner = {p->corner[0], p->corner[c - 1], p->corner[c]}});
    int index[MOST_CORNERS];
    for (int c = 0; c < p->count && area > 0; c++) {
        RL_TRY(merge_corner(b, p->corner[c], normal, area / p->count, &index[c]));
        if (c >= 2 && index[0] != index[c - 1] && index[c - 1] != index[c] && index[c] != index[0])
            RL_TRY(RL_APPEND(b->mesh->faces, (rl_wall_face){{index[0], index[c - 1], index[c]}}));
    }
    return RL_OK;
}

static polygon clip(const polygon *p, int axis, double plane, double side) {
    polygon kept = {.count = 0};
    for (int c = 0; c < p->count && kept.count + 2 <= MOST_CORNERS; c++) {
        const rl_vec3 a = p->corner[c], b = p->corner[(c + 1) % p->count];
        const double from = side * (a.at[axis] - plane), to = side * (b.at[axis] - plane);
        if (from >= 0)
            kept.corner[kept.count++] = a;
        if (from * to < 0)
            kept.corner[kept.count++] = rl_add_scaled(a, from / (from - to), rl_sub(b, a));
    }
    return kept;
}

/* The planes pass through the centres of every second layer of cubes. */
static rl_status dice(builder *b, const polygon *p, rl_vec3 normal) {
    rl_box box = rl_box_empty();
    for (int c = 0; c < p->count; c++)
        rl_box_include(&box, p->corner[c]);
    for (int axis = 0; axis < 3 && p->count >= 3; axis++) {
        const double plane =
            b->origin.at[axis] +
            2 * b->cube *
                round(((box.low.at[axis] + box.high.at[axis]) / 2 - b->origin.at[axis]) /
                      (2 * b->cube));
        if (rl_min(plane - box.low.at[axis], box.high.at[axis] - plane) < 1e-3 * b->cube)
            continue;
        const polygon below = clip(p, axis, plane, -1), above = clip(p, axis, plane, 1);
        RL_TRY(dice(b, &below, normal));
        return dice(b, &above, normal);
    }
    return add_piece(b, p, normal);
}

rl_status rl_wall_mesh_make(const rl_surface *surface, double spacing, rl_wall_mesh *mesh) {
    double area = 0;
    for (size_t t = 0; t < surface->count; t++)
        area += rl_triangle_area(&surface->items[t]);
    *mesh = (rl_wall_mesh){0};
    builder b = {.mesh = mesh,
                 .origin = rl_surface_box(surface).low,
                 .cube = rl_max(spacing, sqrt(area / AREA_IN_CUBES))};
    rl_status status = RL_OK;
    for (size_t t = 0; t < surface->count && status == RL_OK; t++) {
        const rl_triangle *triangle = &surface->items[t];
        if (triangle->cap == RL_WALL && !rl_triangle_is_flat(triangle))
            status = dice(
                &b, &(polygon){{triangle->corner[0], triangle->corner[1], triangle->corner[2]}, 3},
                rl_scale(-1, rl_unit(rl_triangle_vector(triangle))));
    }
    free(b.table);
    for (size_t p = 0; p < mesh->points.count; p++)
        mesh->points.items[p].normal = rl_unit(mesh->points.items[p].normal);
    return status;
}

void rl_wall_mesh_free(rl_wall_mesh *mesh) {
    free(mesh->points.items);
    free(mesh->faces.items);
    *mesh = (rl_wall_mesh){0};
}
