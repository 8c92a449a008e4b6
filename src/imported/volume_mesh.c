#include "imported/volume_mesh.h"

#include "base/random.h"

/* Each face is a count and its corners, and a zero ends them. Only a voxel's are known to be wound
 * outwards. */
static const int TETRAHEDRON[] = {3, 0, 1, 3, 3, 1, 2, 3, 3, 2, 0, 3, 3, 0, 2, 1, 0};
static const int VOXEL[] = {4, 0, 4, 6, 2, 4, 1, 3, 7, 5, 4, 0, 1, 5, 4, 4,
                            2, 6, 7, 3, 4, 0, 2, 3, 1, 4, 4, 5, 7, 6, 0};
static const int HEXAHEDRON[] = {4, 0, 4, 7, 3, 4, 1, 2, 6, 5, 4, 0, 1, 5, 4, 4,
                                 3, 7, 6, 2, 4, 0, 3, 2, 1, 4, 4, 5, 6, 7, 0};
static const int WEDGE[] = {3, 0, 1, 2, 3, 3, 5, 4, 4, 0, 3, 4, 1, 4, 1, 4, 5, 2, 4, 2, 5, 3, 0, 0};
static const int PYRAMID[] = {4, 0, 3, 2, 1, 3, 0, 1, 4, 3, 1, 2, 4, 3, 2, 3, 4, 3, 3, 0, 4, 0};

/* A quadratic cell begins with the corners of its linear kind. */
static const struct {
    int corners;
    const int *faces;
} KINDS[] = {[RL_TETRAHEDRON] = {4, TETRAHEDRON},
             [RL_VOXEL] = {8, VOXEL},
             [RL_HEXAHEDRON] = {8, HEXAHEDRON},
             [RL_WEDGE] = {6, WEDGE},
             [RL_PYRAMID] = {5, PYRAMID},
             [24] = {10, TETRAHEDRON},
             [25] = {20, HEXAHEDRON},
             [26] = {15, WEDGE},
             [27] = {13, PYRAMID},
             [29] = {27, HEXAHEDRON},
             [32] = {18, WEDGE}};

int rl_corners_of_kind(int kind) {
    return kind >= 0 && (size_t)kind < RL_COUNT(KINDS) ? KINDS[kind].corners : 0;
}

void rl_volume_mesh_free(rl_volume_mesh *mesh) {
    free(mesh->points.items);
    free(mesh->cells.items);
    free(mesh->corners.items);
    free(mesh->velocity.items);
    free(mesh->first_around);
    free(mesh->around);
    free(mesh->centres);
    free(mesh->at_rest);
    *mesh = (rl_volume_mesh){0};
}

double rl_volume_mesh_peak_speed(const rl_volume_mesh *mesh) {
    double peak = 0;
    for (size_t n = 0; n < mesh->velocity.count; n++)
        peak = rl_max(rl_norm(mesh->velocity.items[n]), peak);
    return peak;
}

rl_vec3 rl_cell_middle(const rl_volume_mesh *mesh, int cell) {
    const int *corners = rl_cell_corners(mesh, cell), count = mesh->cells.items[cell].count;
    rl_vec3 sum = {{0}};
    for (int n = 0; n < count; n++)
        sum = rl_add(sum, mesh->points.items[corners[n]]);
    return rl_scale(1.0 / count, sum);
}

bool rl_face_next(rl_face_walk *w) {
    const rl_volume_cell *cell = &w->mesh->cells.items[w->cell];
    const int *corners = rl_cell_corners(w->mesh, w->cell);
    const bool is_listed = cell->kind == RL_POLYHEDRON;
    const int *faces = is_listed ? corners + cell->count : KINDS[cell->kind].faces;
    while (faces[w->next] > 0) {
        const int *face = faces + w->next;
        w->next += 1 + face[0];
        w->count = 0;
        for (int n = 1; n <= face[0]; n++) {
            const int point = is_listed ? face[n] : corners[face[n]];
            if (w->count == 0 || (point != w->points[w->count - 1] && point != w->points[0]))
                w->points[w->count++] = point;
        }
        if (w->count >= 3)
            return true;
    }
    return false;
}

rl_face_shape rl_face_shape_of(const rl_face_walk *w, rl_vec3 middle) {
    const rl_vec3 *points = w->mesh->points.items, first = points[w->points[0]];
    rl_face_shape shape = {.centre = first};
    for (int n = 2; n < w->count; n++)
        shape.area = rl_add_scaled(
            shape.area, 0.5,
            rl_cross(rl_sub(points[w->points[n - 1]], first), rl_sub(points[w->points[n]], first)));
    const double squared = rl_dot(shape.area, shape.area);
    for (int n = 2; n < w->count && squared > 0; n++) {
        const rl_vec3 a = rl_sub(points[w->points[n - 1]], first),
                      b = rl_sub(points[w->points[n]], first);
        shape.centre = rl_add_scaled(
            shape.centre, rl_dot(rl_cross(a, b), shape.area) / (6 * squared), rl_add(a, b));
    }
    shape.is_reversed = w->mesh->cells.items[w->cell].kind != RL_VOXEL &&
                        rl_dot(shape.area, rl_sub(shape.centre, middle)) < 0;
    if (shape.is_reversed)
        shape.area = rl_scale(-1, shape.area);
    return shape;
}

/* For each point, the first one in the same place. In the table, an entry is a point plus one. */
static rl_status find_originals(const rl_volume_mesh *mesh, int *original) {
    const rl_vec3 *points = mesh->points.items;
    size_t size = 16;
    while (size < 2 * mesh->points.count)
        size *= 2;
    RL_SCOPED int *table = NULL;
    RL_TRY(RL_NEW(table, size));
    for (size_t p = 0; p < mesh->points.count; p++) {
        const rl_vec3 point = rl_add(points[p], rl_vec(0, 0, 0)); /* minus zero becomes zero */
        size_t at = rl_hash_bytes(0, &point, sizeof point) & (size - 1);
        while (table[at] && rl_norm(rl_sub(points[table[at] - 1], point)) > 0)
            at = (at + 1) & (size - 1);
        table[at] = table[at] ? table[at] : (int)p + 1;
        original[p] = table[at] - 1;
    }
    return RL_OK;
}

static rl_status weld(const rl_volume_mesh *mesh) {
    RL_SCOPED int *original = NULL;
    RL_TRY(RL_NEW(original, mesh->points.count));
    RL_TRY(find_originals(mesh, original));
    for (const rl_volume_cell *cell = mesh->cells.items;
         cell < mesh->cells.items + mesh->cells.count; cell++) {
        int *at = mesh->corners.items + cell->first;
        for (int count = cell->count; count > 0; count = cell->kind == RL_POLYHEDRON ? *at++ : 0)
            for (int n = 0; n < count; n++, at++)
                *at = original[*at];
    }
    return RL_OK;
}

/* The cells are entered from the last, so that each point's end counts down to its beginning. */
static rl_status list_cells_around(rl_volume_mesh *mesh) {
    RL_TRY(RL_NEW(mesh->first_around, mesh->points.count + 1));
    for (int c = 0; c < (int)mesh->cells.count; c++)
        for (int n = 0; n < mesh->cells.items[c].count; n++)
            mesh->first_around[rl_cell_corners(mesh, c)[n]]++;
    for (size_t p = 0; p < mesh->points.count; p++)
        mesh->first_around[p + 1] += mesh->first_around[p];
    RL_TRY(RL_NEW(mesh->around, mesh->first_around[mesh->points.count]));
    for (int c = (int)mesh->cells.count; c-- > 0;)
        for (int n = 0; n < mesh->cells.items[c].count; n++)
            mesh->around[--mesh->first_around[rl_cell_corners(mesh, c)[n]]] = c;
    return RL_OK;
}

/* From the pyramids on its faces. */
static rl_vec3 centre_of_mass(const rl_volume_mesh *mesh, int cell) {
    const rl_vec3 middle = rl_cell_middle(mesh, cell);
    rl_vec3 moment = {{0}};
    double volume = 0;
    rl_face_walk walk;
    for (rl_face_walk_begin(mesh, cell, &walk); rl_face_next(&walk);) {
        const rl_face_shape face = rl_face_shape_of(&walk, middle);
        const rl_vec3 height = rl_sub(face.centre, middle);
        const double part = fabs(rl_dot(face.area, height));
        moment = rl_add_scaled(moment, 0.75 * part, height);
        volume += part;
    }
    return volume > 0 ? rl_add_scaled(middle, 1 / volume, moment) : middle;
}

rl_status rl_volume_mesh_link(rl_volume_mesh *mesh) {
    RL_TRY(weld(mesh));
    RL_TRY(list_cells_around(mesh));
    if (!mesh->at_cells)
        return RL_OK;
    RL_TRY(RL_NEW(mesh->at_rest, mesh->points.count));
    RL_TRY(RL_NEW(mesh->centres, mesh->cells.count));
#pragma omp parallel for schedule(static)
    for (size_t c = 0; c < mesh->cells.count; c++)
        mesh->centres[c] = centre_of_mass(mesh, (int)c);
    return RL_OK;
}
