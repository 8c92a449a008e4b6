#include "imported/boundary.h"

#include "imported/cell_flow.h"

/* The flow crosses a face if this share of its velocity is along the normal, and that is more than
 * the second of the greatest speed. */
static const double CROSSING = 0.2, LEAST_SPEED = 1e-6;

/* A cell's flow goes on at its face, and does not come to rest, if it keeps this share of itself.
 */
static const double KEPT = 0.6;

static bool is_around(const rl_volume_mesh *mesh, int point, int cell) {
    for (size_t n = mesh->first_around[point]; n < mesh->first_around[point + 1]; n++)
        if (mesh->around[n] >= cell)
            return mesh->around[n] == cell;
    return false;
}

/* Whether another cell has all these points. The cells around two of them are gone through side by
 * side. */
static bool is_shared(const rl_volume_mesh *mesh, int cell, const int *points, int count) {
    const int *a = mesh->around + mesh->first_around[points[0]],
              *a_end = mesh->around + mesh->first_around[points[0] + 1],
              *b = mesh->around + mesh->first_around[points[2]],
              *b_end = mesh->around + mesh->first_around[points[2] + 1];
    while (a < a_end && b < b_end) {
        const int first = *a, second = *b;
        a += first <= second;
        b += second <= first;
        if (first != second || first == cell)
            continue;
        int n = 1;
        while (n < count && (n == 2 || is_around(mesh, points[n], first)))
            n++;
        if (n == count)
            return true;
    }
    return false;
}

/* A quadrilateral may meet two triangles. */
static bool is_inner(const rl_face_walk *w) {
    if (is_shared(w->mesh, w->cell, w->points, w->count))
        return true;
    const int *p = w->points;
    for (int k = 0; k < 2 && w->count == 4; k++)
        if (is_shared(w->mesh, w->cell, (int[]){p[k], p[k + 1], p[k + 2]}, 3) &&
            is_shared(w->mesh, w->cell, (int[]){p[k], p[k + 2], p[(k + 3) % 4]}, 3))
            return true;
    return false;
}

static bool is_on_boundary(const rl_volume_mesh *mesh, int cell) {
    rl_face_walk walk;
    for (rl_face_walk_begin(mesh, cell, &walk); rl_face_next(&walk);)
        if (!is_inner(&walk))
            return true;
    return false;
}

static rl_status add_faces_of(const rl_volume_mesh *mesh, int cell, rl_boundary *b) {
    const rl_vec3 middle = rl_cell_middle(mesh, cell);
    rl_face_walk walk;
    for (rl_face_walk_begin(mesh, cell, &walk); rl_face_next(&walk);) {
        if (is_inner(&walk))
            continue;
        const rl_face_shape shape = rl_face_shape_of(&walk, middle);
        RL_TRY(RL_APPEND(b->faces, (rl_boundary_face){.cell = cell,
                                                      .first_point = b->points.count,
                                                      .point_count = walk.count,
                                                      .centre = shape.centre,
                                                      .area = shape.area}));
        for (int n = 0; n < walk.count; n++)
            RL_TRY(RL_APPEND(b->points, walk.points[shape.is_reversed ? walk.count - 1 - n : n]));
    }
    return RL_OK;
}

/* Of the values at its corners. */
static rl_vec3 mean_velocity(const rl_volume_mesh *mesh, const int *points, int count) {
    rl_vec3 sum = {{0}};
    for (int n = 0; n < count; n++)
        sum = rl_add(sum, mesh->velocity.items[points[n]]);
    return rl_scale(1.0 / count, sum);
}

static void judge(const rl_volume_mesh *mesh, const rl_boundary *b, double least_speed,
                  rl_boundary_face *face) {
    rl_vec3 inner;
    if (mesh->at_cells) {
        rl_quadratic flow;
        rl_cell_flow_fit(mesh, face->cell, &flow);
        face->velocity = rl_quadratic_value(&flow, face->centre);
        inner = mesh->velocity.items[face->cell];
    } else {
        face->velocity =
            mean_velocity(mesh, b->points.items + face->first_point, face->point_count);
        inner = mean_velocity(mesh, rl_cell_corners(mesh, face->cell),
                              mesh->cells.items[face->cell].count);
    }
    const rl_vec3 normal = rl_unit(face->area);
    const double through = rl_dot(face->velocity, normal), inner_through = rl_dot(inner, normal);
    face->is_crossed = fabs(through) > rl_max(CROSSING * rl_norm(face->velocity), least_speed);
    if (mesh->at_cells)
        face->is_crossed = face->is_crossed &&
                           through * inner_through > KEPT * rl_square(inner_through) &&
                           fabs(inner_through) > CROSSING * rl_norm(inner);
    face->slides = !face->is_crossed && rl_norm(face->velocity) > least_speed &&
                   rl_dot(face->velocity, inner) > KEPT * rl_dot(inner, inner);
}

rl_status rl_boundary_find(const rl_volume_mesh *mesh, rl_boundary *b) {
    RL_SCOPED bool *is_outer = NULL;
    RL_TRY(RL_NEW(is_outer, mesh->cells.count));
#pragma omp parallel for schedule(static)
    for (size_t c = 0; c < mesh->cells.count; c++)
        is_outer[c] = is_on_boundary(mesh, (int)c);
    for (size_t c = 0; c < mesh->cells.count; c++)
        if (is_outer[c])
            RL_TRY(add_faces_of(mesh, (int)c, b));
    const double least_speed = LEAST_SPEED * rl_volume_mesh_peak_speed(mesh);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t f = 0; f < b->faces.count; f++)
        judge(mesh, b, least_speed, &b->faces.items[f]);
    return RL_OK;
}

void rl_boundary_free(rl_boundary *boundary) {
    free(boundary->faces.items);
    free(boundary->points.items);
    *boundary = (rl_boundary){0};
}

/* A polygon may have corners in a line, so its fan is about its centre. */
rl_status rl_boundary_triangulate(const rl_volume_mesh *mesh, const rl_boundary *b,
                                  rl_surface *surface) {
    const rl_vec3 *places = mesh->points.items;
    for (size_t f = 0; f < b->faces.count; f++) {
        const rl_boundary_face *face = &b->faces.items[f];
        const int *points = b->points.items + face->first_point, count = face->point_count;
        const bool about_centre = count > 4;
        const rl_vec3 hub = about_centre ? face->centre : places[points[0]];
        for (int n = !about_centre; n < count - !about_centre; n++)
            RL_TRY(RL_APPEND(
                *surface, (rl_triangle){{hub, places[points[n]], places[points[(n + 1) % count]]},
                                        RL_WALL,
                                        (int)f}));
    }
    return RL_OK;
}
