/* The fields as an image. A tile is one chunk of the file. Its owner does what HDF5's filters
 * would, and the first rank stores the result, so the file is the same size on any number of ranks.
 */
#include "formats/vtkhdf.h"

#include "formats/tiles.h"
#include "formats/vtk_file.h"

#include <zlib.h>

/* For readers. The shuffled values shrink by their runs of equal bytes and by Huffman's code; to
 * search for longer matches would gain a few percent, for several times the work. */
enum { DEFLATE_LEVEL = 1 };

/* One array of the image, as it is written. */
typedef struct {
    rl_h5 *h5;
    const rl_tiles *tiles;
    const rl_observable *field;
    hid_t dataset;
    size_t value_size;
    bool repeats; /* into the second layer of a flat lattice */
} array;

/* VTK's readers disagree on the shape of an image that is one point thick, and some crash on any.
 * So such an axis gets a second layer, with the values of the first but with `fluid` at 0. */
static int points_along(const rl_grid *grid, int axis) {
    return rl_imax(grid->size[axis], 2);
}

static void store_chunk(void *context, uint64_t key, const void *data, size_t size) {
    const array *a = context;
    const rl_grid *grid = &a->tiles->scene->lattice->grid;
    int corner[3], layers[3];
    rl_tile_corner(a->tiles, (int64_t)key, corner);
    for (int k = 0; k < 3; k++)
        layers[k] = a->repeats && grid->size[k] == 1 ? 2 : 1;
    for (int n = 0; n < layers[0] * layers[1] * layers[2] && !a->h5->failed; n++) {
        const int x = corner[0] + n % layers[0], y = corner[1] + n / layers[0] % layers[1],
                  z = corner[2] + n / layers[0] / layers[1];
        const hsize_t offset[] = {(hsize_t)z, (hsize_t)y, (hsize_t)x, 0};
        rl_h5_check(a->h5, H5Dwrite_chunk(a->dataset, H5P_DEFAULT, 0, offset, size, data));
    }
}

/* Returns the size of the parcel, or zero if memory ran out. */
static size_t deflate_runs(unsigned char *bytes, size_t size, unsigned char *parcel) {
    enum { MEMORY_LEVEL = 7 };
    z_stream stream = {.next_in = bytes,
                       .avail_in = (uInt)size,
                       .next_out = parcel,
                       .avail_out = RL_LARGEST_PARCEL};
    if (deflateInit2(&stream, DEFLATE_LEVEL, Z_DEFLATED, MAX_WBITS, MEMORY_LEVEL, Z_RLE) != Z_OK)
        return 0;
    const bool whole = deflate(&stream, Z_FINISH) == Z_STREAM_END;
    deflateEnd(&stream);
    return whole ? stream.total_out : 0;
}

/* HDF5's shuffle, which puts the first bytes of all values first and so on, and then its deflate.
 * The values are spent. */
static size_t compress_tile(const array *a, double *values, unsigned char *parcel) {
    const size_t count = rl_tile_volume(a->tiles) * (size_t)a->field->components,
                 size = a->value_size;
    unsigned char *shuffled = (unsigned char *)values;
    rl_vtk_convert(values, count, size, parcel);
    for (size_t byte = 0; byte < size; byte++)
        for (size_t i = 0; i < count; i++)
            shuffled[byte * count + i] = parcel[i * size + byte];
    return deflate_runs(shuffled, count * size, parcel);
}

static void send_batch(const array *a, const rl_tile_batch *batch, unsigned char *parcels) {
    size_t sizes[RL_TILES_AT_ONCE];
#pragma omp parallel for schedule(dynamic)
    for (size_t n = 0; n < batch->count; n++)
        sizes[n] = compress_tile(a, rl_tile_values(batch, n), parcels + n * RL_LARGEST_PARCEL);
    for (size_t n = 0; n < batch->count; n++) {
        const rl_tile *tile = &a->tiles->all.items[a->tiles->own.items[batch->first + n]];
        if (sizes[n] == 0)
            rl_h5_fail(a->h5, "out of memory while compressing it");
        else
            rl_relay_send(&a->h5->relay, (uint64_t)tile->key, parcels + n * RL_LARGEST_PARCEL,
                          sizes[n]);
    }
}

static hid_t make_dataset(const array *a, hid_t type) {
    const rl_grid *grid = &a->tiles->scene->lattice->grid;
    const int dimensions = a->field->components == 1 ? 3 : 4;
    hsize_t shape[4], chunk[4];
    for (int k = 0; k < 3; k++) {
        shape[2 - k] = (hsize_t)points_along(grid, k);
        chunk[2 - k] = (hsize_t)a->tiles->size[k];
    }
    shape[3] = chunk[3] = (hsize_t)a->field->components;
    const hid_t layout = rl_h5_hold(a->h5, H5Pcreate(H5P_DATASET_CREATE));
    rl_h5_check(a->h5, H5Pset_chunk(layout, dimensions, chunk));
    rl_h5_check(a->h5, H5Pset_shuffle(layout));
    rl_h5_check(a->h5, H5Pset_deflate(layout, DEFLATE_LEVEL));
    const rl_path name = rl_path_format("VTKHDF/PointData/%s", a->field->name);
    const hid_t dataset = rl_h5_dataset(a->h5, name.text, type, dimensions, shape, layout);
    rl_h5_text_attribute(a->h5, dataset, "unit", a->field->unit);
    return dataset;
}

static void write_array(rl_h5 *h5, const rl_tiles *tiles, const rl_observable *field,
                        unsigned char *parcels) {
    RL_SCOPED_BATCH rl_tile_batch batch;
    if (rl_tile_batch_begin(tiles, field, &batch) != RL_OK) {
        rl_h5_fail(h5, rl_error_message());
        return;
    }
    const int held = h5->held;
    const hid_t type = rl_vtk_field_type(tiles->scene, field);
    array a = {.h5 = h5,
               .tiles = tiles,
               .field = field,
               .value_size = H5Tget_size(type),
               .repeats = field != rl_vtk_next_field(tiles->scene, NULL)};
    if (!h5->passive)
        a.dataset = make_dataset(&a, type);
    rl_relay_begin(&h5->relay, store_chunk, &a);
    while (rl_tile_batch_next(&batch))
        send_batch(&a, &batch, parcels);
    rl_relay_end(&h5->relay);
    rl_h5_release(h5, held);
}

/* As if the fluid's values did not shrink at all. The zeros around them do, to a two-hundredth. */
static double room_needed(const rl_tiles *tiles) {
    const rl_lattice *lattice = tiles->scene->lattice;
    const double index_entry = 128, shrinkage = 200;
    const double values = (double)lattice->partition.fluid_nodes +
                          (double)(tiles->all.count * rl_tile_volume(tiles)) / shrinkage;
    double bytes = 0;
    for (const rl_observable *field = rl_vtk_next_field(tiles->scene, NULL); field;
         field = rl_vtk_next_field(tiles->scene, field))
        bytes += values * field->components *
                     (double)H5Tget_size(rl_vtk_field_type(tiles->scene, field)) +
                 index_entry * (double)tiles->all.count;
    for (int k = 0; k < 3; k++)
        bytes *= (double)points_along(&lattice->grid, k) / lattice->grid.size[k];
    return bytes;
}

rl_status rl_write_fields(const rl_scene *scene, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    const rl_grid *grid = &scene->lattice->grid;
    RL_SCOPED_TILES rl_tiles tiles;
    RL_TRY(rl_tiles_create(scene, &tiles));
    RL_SCOPED unsigned char *parcels = NULL;
    RL_TRY(rl_agree(comm, RL_NEW(parcels, RL_TILES_AT_ONCE * RL_LARGEST_PARCEL)));
    rl_h5 h5;
    RL_TRY(rl_h5_create(comm, path, room_needed(&tiles), &h5));
    const hid_t root = rl_vtk_begin(&h5, scene->time, "ImageData");
    rl_h5_attribute(&h5, root, "WholeExtent", H5T_NATIVE_INT,
                    (int[]){0, points_along(grid, 0) - 1, 0, points_along(grid, 1) - 1, 0,
                            points_along(grid, 2) - 1},
                    6);
    rl_h5_attribute(&h5, root, "Origin", H5T_NATIVE_DOUBLE, grid->origin.at, 3);
    rl_h5_attribute(&h5, root, "Spacing", H5T_NATIVE_DOUBLE,
                    (double[]){grid->spacing, grid->spacing, grid->spacing}, 3);
    rl_h5_attribute(&h5, root, "Direction", H5T_NATIVE_DOUBLE,
                    (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 9);
    for (const rl_observable *field = rl_vtk_next_field(scene, NULL); field;
         field = rl_vtk_next_field(scene, field))
        write_array(&h5, &tiles, field, parcels);
    return rl_vtk_finish(&h5);
}
