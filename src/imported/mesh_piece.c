#include "imported/mesh_piece.h"

/* Bits of VTK's vtkGhostType: a copy of another piece's cell, one that finer cells replace, and a
 * hidden one. */
enum { NOT_OWN = 1 | 8 | 32 };

typedef struct {
    const rl_mesh_piece *piece;
    rl_volume_mesh *mesh;
    size_t first_point;
} adding;

static rl_status damaged(const char *what) {
    return RL_ERROR(RL_BAD_INPUT, "%s: export the file again", what);
}

static bool is_index(double value, size_t count) {
    return value >= 0 && value < (double)count && value == floor(value);
}

/* The entries of one item. */
static rl_status slice(rl_values all, rl_values ends, double item, rl_values *part) {
    if (!is_index(item, ends.count))
        return damaged("its faces are missing");
    const double begin = item > 0 ? ends.items[(size_t)item - 1] : 0,
                 end = ends.items[(size_t)item];
    if (!is_index(begin, all.count) || !is_index(end, all.count + 1) || end <= begin)
        return damaged("its offsets do not rise, or lead beyond their array");
    *part = (rl_values){all.items + (size_t)begin, (size_t)(end - begin)};
    return RL_OK;
}

static rl_status add_points_of(const adding *a, rl_values numbers) {
    rl_volume_mesh *mesh = a->mesh;
    RL_TRY(RL_RESERVE(mesh->corners, mesh->corners.count + numbers.count));
    for (size_t n = 0; n < numbers.count; n++) {
        if (!is_index(numbers.items[n], a->piece->points.count / 3))
            return RL_ERROR(RL_BAD_INPUT,
                            "it names the point %.15g, and there are %zu: export the file again",
                            numbers.items[n], a->piece->points.count / 3);
        mesh->corners.items[mesh->corners.count++] =
            (int)(a->first_point + (size_t)numbers.items[n]);
    }
    return RL_OK;
}

static rl_status add_face(const adding *a, rl_values numbers) {
    if (numbers.count == 0 || numbers.count > RL_MOST_FACE_CORNERS)
        return RL_ERROR(RL_BAD_INPUT, "a face has %zu corners, and the limit is %d", numbers.count,
                        RL_MOST_FACE_CORNERS);
    RL_TRY(RL_APPEND(a->mesh->corners, (int)numbers.count));
    return add_points_of(a, numbers);
}

static rl_status add_streamed_faces(const adding *a, size_t *at) {
    const rl_values stream = a->piece->stream;
    if (*at >= stream.count || !is_index(stream.items[*at], RL_MOST_CELL_CORNERS))
        return damaged("its faces are cut short");
    for (int faces = (int)stream.items[(*at)++]; faces > 0; faces--) {
        if (*at >= stream.count || !is_index(stream.items[*at], stream.count - *at))
            return damaged("its faces are cut short");
        const rl_values face = {stream.items + *at + 1, (size_t)stream.items[*at]};
        RL_TRY(add_face(a, face));
        *at += 1 + face.count;
    }
    return RL_OK;
}

static rl_status add_listed_faces(const adding *a, size_t cell) {
    rl_values faces, face;
    RL_TRY(slice(a->piece->cell_faces, a->piece->cell_face_ends, (double)cell, &faces));
    if (faces.count > RL_MOST_CELL_CORNERS)
        return damaged("it has too many faces");
    for (size_t f = 0; f < faces.count; f++) {
        RL_TRY(slice(a->piece->face_corners, a->piece->face_ends, faces.items[f], &face));
        RL_TRY(add_face(a, face));
    }
    return RL_OK;
}

/* Vertices, lines and faces, which solvers add to mark their boundaries. */
static bool has_no_volume(int kind) {
    static const int higher_order[] = {21, 22, 23, 28, 30, 34, 35, 36, 68, 69, 70};
    for (size_t n = 0; n < RL_COUNT(higher_order); n++)
        if (kind == higher_order[n])
            return true;
    return kind < RL_TETRAHEDRON;
}

static rl_status read_vector(rl_values values, size_t index, const char *what, rl_vec3 *vector) {
    *vector = rl_values_vector(values, index);
    if (!(rl_norm(*vector) < RL_LARGEST_FIELD_VALUE))
        return RL_ERROR(
            RL_BAD_INPUT,
            "its %s is (%g, %g, %g): if the solver did not diverge, export the file again", what,
            vector->x, vector->y, vector->z);
    return RL_OK;
}

/* `stream_at` is where its faces begin, if they are streamed. */
static rl_status add_cell(const adding *a, size_t index, size_t stream_at) {
    const rl_mesh_piece *p = a->piece;
    rl_volume_mesh *mesh = a->mesh;
    if (!is_index(p->kinds.items[index], UINT8_MAX))
        return damaged("its type is none of VTK's");
    const int kind = (int)p->kinds.items[index];
    const double ghost = p->ghosts.count > 0 ? p->ghosts.items[index] : 0;
    if (has_no_volume(kind) || (is_index(ghost, UINT8_MAX + 1) && (int)ghost & NOT_OWN))
        return RL_OK;
    if (kind != RL_POLYHEDRON && rl_corners_of_kind(kind) == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "it is of VTK's type %d, which is not read: split such cells, as with "
                        "ParaView's Tetrahedralize",
                        kind);
    rl_values corners;
    RL_TRY(slice(p->corners, p->ends, (double)index, &corners));
    if (kind == RL_POLYHEDRON ? corners.count > RL_MOST_CELL_CORNERS
                              : corners.count != (size_t)rl_corners_of_kind(kind))
        return RL_ERROR(RL_BAD_INPUT,
                        "it has %zu corners, which its type %d cannot: export the file again",
                        corners.count, kind);
    RL_TRY(RL_APPEND(mesh->cells, (rl_volume_cell){mesh->corners.count, (int)corners.count, kind}));
    RL_TRY(add_points_of(a, corners));
    if (kind == RL_POLYHEDRON) {
        RL_TRY(p->stream.count > 0 ? add_streamed_faces(a, &stream_at)
                                   : add_listed_faces(a, index));
        RL_TRY(RL_APPEND(mesh->corners, 0));
    }
    return mesh->at_cells ? read_vector(p->velocity, index, "velocity",
                                        &mesh->velocity.items[mesh->velocity.count++])
                          : RL_OK;
}

static rl_status add_point(const adding *a, size_t index) {
    rl_volume_mesh *mesh = a->mesh;
    RL_TRY(
        read_vector(a->piece->points, index, "place", &mesh->points.items[mesh->points.count++]));
    return mesh->at_cells ? RL_OK
                          : read_vector(a->piece->velocity, index, "velocity",
                                        &mesh->velocity.items[mesh->velocity.count++]);
}

rl_status rl_mesh_piece_add(const rl_mesh_piece *p, rl_volume_mesh *mesh) {
    const adding a = {.piece = p, .mesh = mesh, .first_point = mesh->points.count};
    const size_t points = p->points.count / 3, cells = p->kinds.count;
    RL_TRY(rl_field_check_size((double)(3 * (mesh->points.count + points) + mesh->corners.count +
                                        p->corners.count + p->velocity.count)));
    RL_TRY(RL_RESERVE(mesh->points, mesh->points.count + points));
    RL_TRY(RL_RESERVE(mesh->velocity, mesh->velocity.count + p->velocity.count / 3));
    RL_TRY(RL_RESERVE(mesh->cells, mesh->cells.count + cells));
    RL_TRY(RL_RESERVE(mesh->corners, mesh->corners.count + p->corners.count));
    for (size_t n = 0; n < points; n++) {
        const rl_status status = add_point(&a, n);
        if (status != RL_OK) {
            rl_error_prefix("point %zu", n);
            return status;
        }
    }
    for (size_t n = 0, stream_at = 0; n < cells; n++) {
        const rl_status status = add_cell(&a, n, stream_at);
        if (status != RL_OK) {
            rl_error_prefix("cell %zu", n);
            return status;
        }
        if (p->stream_ends.count > 0 && is_index(p->stream_ends.items[n], p->stream.count + 1) &&
            p->stream_ends.items[n] > 0)
            stream_at = (size_t)p->stream_ends.items[n];
    }
    return RL_OK;
}
