/* The fields as an unstructured grid, with a cube around each node of the lattice and nothing for
 * the rest of the box. Cubes follow one another tile by tile, and share their corners within a
 * tile, so that a rank needs to know nothing of its neighbours' tiles but their sizes. */
#include "formats/vtkhdf.h"

#include "formats/h5_rows.h"
#include "formats/tiles.h"
#include "formats/vtk_file.h"

#include <limits.h>
#include <string.h>

enum { VTK_VOXEL = 11, CORNERS = 8 };
enum {
    MOST_NODES = RL_TILE_LENGTH * RL_TILE_WIDTH * RL_TILE_WIDTH,
    MOST_POINTS = (RL_TILE_LENGTH + 1) * (RL_TILE_WIDTH + 1) * (RL_TILE_WIDTH + 1)
};

/* Where a tile's rows begin in the file, and where its piece's do. */
typedef struct {
    hsize_t cell, point, piece;
    hsize_t piece_cell, piece_point;
} tile_rows;

/* The cubes of one tile. */
typedef struct {
    int cells, points;
    int32_t number[MOST_POINTS]; /* of each corner in the tile, or -1 */
    int32_t connectivity[CORNERS * MOST_NODES], offsets[MOST_NODES + 1];
    uint8_t types[MOST_NODES];
    rl_vec3 positions[MOST_POINTS];
    double stored[sizeof(rl_run_values) / sizeof(double[RL_LONGEST_RUN]) * MOST_NODES];
} tile_mesh;

typedef struct {
    const rl_tiles *tiles;
    uint8_t *present; /* a bit for each node of each of this rank's tiles */
    tile_rows *rows;  /* of every tile, and of the end */
    tile_mesh *mesh;
} voxels;

bool rl_image_is_too_large(const rl_lattice *lattice) {
    /* With velocity and pressure alone, an image of so many points takes over 4 GB to read. */
    const double unwieldy = 1 << 28;
    /* A cube takes about as much memory as so many points of an image. */
    const double cube_cost = 8;
    const int *size = lattice->grid.size;
    const double points = (double)rl_imax(size[0], 2) * rl_imax(size[1], 2) * rl_imax(size[2], 2);
    return points > INT_MAX ||
           (points > unwieldy && points > cube_cost * (double)lattice->partition.fluid_nodes);
}

static void ones(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    (void)scene;
    for (int i = 0; i < run->count; i++)
        values[0][i] = 1;
}

static bool is_present(const voxels *v, size_t own, size_t node) {
    const size_t bit = own * MOST_NODES + node;
    return v->present[bit / CHAR_BIT] >> bit % CHAR_BIT & 1;
}

static rl_status find_nodes(const voxels *v) {
    static const rl_observable presence = {.components = 1, .evaluate = ones};
    RL_SCOPED_BATCH rl_tile_batch batch;
    RL_TRY(rl_tile_batch_begin(v->tiles, &presence, &batch));
    while (rl_tile_batch_next(&batch))
        for (size_t n = 0; n < batch.count; n++)
            for (size_t node = 0; node < rl_tile_volume(v->tiles); node++) {
                const size_t bit = (batch.first + n) * MOST_NODES + node;
                if (rl_tile_values(&batch, n)[node] > 0)
                    v->present[bit / CHAR_BIT] |= 1U << bit % CHAR_BIT;
            }
    return RL_OK;
}

/* Its points and cells are numbered from those given. */
static void build_mesh(const voxels *v, size_t own, int32_t first_point, int32_t first_cell) {
    const rl_tiles *tiles = v->tiles;
    const int *size = tiles->size;
    tile_mesh *mesh = v->mesh;
    int low[3];
    rl_tile_corner(tiles, tiles->all.items[tiles->own.items[own]].key, low);
    mesh->cells = mesh->points = 0;
    memset(mesh->number, -1, sizeof mesh->number);
    mesh->offsets[0] = CORNERS * first_cell;
    for (int node = 0; node < (int)rl_tile_volume(tiles); node++) {
        if (!is_present(v, own, (size_t)node))
            continue;
        for (int c = 0; c < CORNERS; c++) {
            const int x = node % size[0] + c % 2, y = node / size[0] % size[1] + c / 2 % 2,
                      z = node / size[0] / size[1] + c / 4;
            int32_t *number = &mesh->number[(z * (size[1] + 1) + y) * (size[0] + 1) + x];
            if (*number < 0) {
                *number = mesh->points++;
                mesh->positions[*number] =
                    rl_grid_position(&tiles->scene->lattice->grid,
                                     rl_vec(low[0] + x - 0.5, low[1] + y - 0.5, low[2] + z - 0.5));
            }
            mesh->connectivity[CORNERS * mesh->cells + c] = first_point + *number;
        }
        mesh->types[mesh->cells++] = VTK_VOXEL;
        mesh->offsets[mesh->cells] = CORNERS * (first_cell + mesh->cells);
    }
}

static rl_status place_tiles(const voxels *v, int most_in_a_piece) {
    const rl_tiles *tiles = v->tiles;
    const rl_comm *comm = &tiles->scene->lattice->comm;
    RL_SCOPED double *points = NULL;
    RL_TRY(rl_agree(comm, RL_NEW(points, tiles->all.count)));
    for (size_t own = 0; own < tiles->own.count; own++) {
        build_mesh(v, own, 0, 0);
        points[tiles->own.items[own]] = v->mesh->points;
    }
    rl_comm_sum(comm, points, (int)tiles->all.count);
    tile_rows at = {0};
    for (size_t t = 0; t < tiles->all.count; t++) {
        const hsize_t cells = (hsize_t)tiles->all.items[t].nodes;
        if (t > 0 && at.cell + cells - at.piece_cell > (hsize_t)most_in_a_piece) {
            at.piece++;
            at.piece_cell = at.cell;
            at.piece_point = at.point;
        }
        v->rows[t] = at;
        at.cell += cells;
        at.point += (hsize_t)points[t];
    }
    at.piece++;
    v->rows[tiles->all.count] = at;
    return RL_OK;
}

/* Each piece has one offset more than it has cells. The owner of its last tile writes its sizes. */
static void write_mesh(rl_h5 *h5, const voxels *v) {
    const tile_rows *end = &v->rows[v->tiles->all.count];
    const tile_mesh *mesh = v->mesh;
    static const char *const names[] = {"VTKHDF/NumberOfPoints", "VTKHDF/NumberOfCells",
                                        "VTKHDF/NumberOfConnectivityIds"};
    rl_h5_rows sizes[RL_COUNT(names)];
    for (size_t n = 0; n < RL_COUNT(names); n++)
        sizes[n] = rl_h5_make_rows(h5, names[n], H5T_NATIVE_INT64, end->piece, 1);
    const rl_h5_rows points =
        rl_h5_make_rows(h5, "VTKHDF/Points", H5T_NATIVE_DOUBLE, end->point, 3);
    const rl_h5_rows connectivity =
        rl_h5_make_rows(h5, "VTKHDF/Connectivity", H5T_NATIVE_INT32, CORNERS * end->cell, 1);
    const rl_h5_rows offsets =
        rl_h5_make_rows(h5, "VTKHDF/Offsets", H5T_NATIVE_INT32, end->cell + end->piece, 1);
    const rl_h5_rows types = rl_h5_make_rows(h5, "VTKHDF/Types", H5T_NATIVE_UINT8, end->cell, 1);
    rl_h5_begin_rows(h5);
    for (size_t own = 0; own < v->tiles->own.count; own++) {
        const tile_rows *at = &v->rows[v->tiles->own.items[own]], *next = at + 1;
        const bool last = next->piece != at->piece;
        const hsize_t cells = next->cell - at->cell;
        build_mesh(v, own, (int32_t)(at->point - at->piece_point),
                   (int32_t)(at->cell - at->piece_cell));
        rl_h5_put_rows(h5, points, at->point, next->point - at->point, mesh->positions);
        rl_h5_put_rows(h5, connectivity, CORNERS * at->cell, CORNERS * cells, mesh->connectivity);
        rl_h5_put_rows(h5, offsets, at->cell + at->piece, cells + last, mesh->offsets);
        rl_h5_put_rows(h5, types, at->cell, cells, mesh->types);
        const int64_t in_piece = (int64_t)(next->cell - at->piece_cell),
                      counts[] = {(int64_t)(next->point - at->piece_point), in_piece,
                                  CORNERS * in_piece};
        for (size_t n = 0; last && n < RL_COUNT(names); n++)
            rl_h5_put_rows(h5, sizes[n], at->piece, 1, &counts[n]);
    }
    rl_h5_end_rows(h5);
}

static void write_array(rl_h5 *h5, const voxels *v, const rl_observable *field) {
    const rl_tiles *tiles = v->tiles;
    RL_SCOPED_BATCH rl_tile_batch batch;
    if (rl_tile_batch_begin(tiles, field, &batch) != RL_OK) {
        rl_h5_fail(h5, rl_error_message());
        return;
    }
    const rl_path name = rl_path_format("VTKHDF/CellData/%s", field->name);
    const size_t width = (size_t)field->components;
    const rl_h5_rows dataset =
        rl_h5_make_rows(h5, name.text, rl_vtk_field_type(tiles->scene, field),
                        v->rows[tiles->all.count].cell, width);
    const int held = h5->held;
    rl_h5_text_attribute(h5, rl_h5_object(h5, name.text), "unit", field->unit);
    rl_h5_release(h5, held);
    rl_h5_begin_rows(h5);
    while (rl_tile_batch_next(&batch))
        for (size_t n = 0; n < batch.count; n++) {
            double *values = rl_tile_values(&batch, n);
            size_t cells = 0;
            for (size_t node = 0; node < rl_tile_volume(tiles); node++)
                if (is_present(v, batch.first + n, node))
                    memmove(values + width * cells++, values + width * node,
                            width * sizeof *values);
            rl_vtk_convert(values, cells * width, dataset.row_size / width, v->mesh->stored);
            rl_h5_put_rows(h5, dataset, v->rows[tiles->own.items[batch.first + n]].cell, cells,
                           v->mesh->stored);
        }
    rl_h5_end_rows(h5);
}

static double room_needed(const voxels *v) {
    const rl_scene *scene = v->tiles->scene;
    const tile_rows *end = &v->rows[v->tiles->all.count];
    size_t per_cell = (CORNERS + 1) * sizeof(int32_t) + sizeof(uint8_t);
    for (const rl_observable *field = rl_vtk_next_field(scene, NULL); field;
         field = rl_vtk_next_field(scene, field))
        per_cell += (size_t)field->components * H5Tget_size(rl_vtk_field_type(scene, field));
    return (double)(end->cell * per_cell + end->point * sizeof(rl_vec3));
}

rl_status rl_write_voxels(const rl_scene *scene, int most_in_a_piece, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    RL_SCOPED_TILES rl_tiles tiles;
    RL_TRY(rl_tiles_create(scene, &tiles));
    RL_SCOPED uint8_t *present = rl_allocate(tiles.own.count, MOST_NODES / CHAR_BIT);
    RL_SCOPED tile_rows *rows = rl_allocate(tiles.all.count + 1, sizeof *rows);
    RL_SCOPED tile_mesh *mesh = rl_allocate(1, sizeof *mesh);
    RL_TRY(rl_agree(comm, present && rows && mesh ? RL_OK : RL_FAILED));
    const voxels v = {.tiles = &tiles, .present = present, .rows = rows, .mesh = mesh};
    RL_TRY(find_nodes(&v));
    RL_TRY(place_tiles(&v, most_in_a_piece));
    rl_h5 h5;
    RL_TRY(rl_h5_create(comm, path, room_needed(&v), &h5));
    rl_vtk_begin(&h5, scene->time, "UnstructuredGrid");
    write_mesh(&h5, &v);
    for (const rl_observable *field = rl_vtk_next_field(scene, NULL); field;
         field = rl_vtk_next_field(scene, field))
        write_array(&h5, &v, field);
    return rl_vtk_finish(&h5);
}
