#include "formats/vtkhdf.h"

#include "formats/vtk_file.h"

#include <string.h>

/* A field is written a row of blocks at a time. A block is one compressed chunk of the file, which
 * one rank writes, and a block without fluid is never written. */
typedef struct {
    const rl_scene *scene;
    RL_LIST(size_t)
    pencils;       /* the first block of each row of blocks in which this rank has fluid */
    size_t rounds; /* the most that any rank has */
    double *buffer;
} image;

static bool is_own(const rl_lattice *lattice, size_t block) {
    return lattice->partition.owner[block] == lattice->comm.rank &&
           lattice->partition.fluid[block] > 0;
}

static rl_status find_pencils(image *im) {
    const rl_lattice *lattice = im->scene->lattice;
    const rl_partition *p = &lattice->partition;
    for (size_t b = 0; b < rl_partition_block_count(p); b++) {
        const size_t first = b - b % (size_t)p->blocks[0];
        if (is_own(lattice, b) &&
            (im->pencils.count == 0 || im->pencils.items[im->pencils.count - 1] != first))
            RL_TRY(RL_APPEND(im->pencils, first));
    }
    return RL_NEW(im->buffer, 3 * (size_t)(lattice->high[0] - lattice->low[0]) *
                                  (size_t)(p->block_size[1] * p->block_size[2]));
}

static void fill_pencil(const image *im, const rl_observable *field, const int low[3],
                        const hsize_t shape[4]) {
    const rl_lattice *lattice = im->scene->lattice;
    memset(im->buffer, 0, shape[0] * shape[1] * shape[2] * shape[3] * sizeof(double));
#pragma omp parallel for schedule(dynamic, 4)
    for (hsize_t row = 0; row < shape[0] * shape[1]; row++) {
        const rl_run *run, *end;
        for (rl_lattice_row(lattice, low[1] + (int)(row % shape[1]), low[2] + (int)(row / shape[1]),
                            &run, &end);
             run < end; run++) {
            rl_run_values values;
            field->evaluate(im->scene, run, values);
            double *out =
                im->buffer + (row * shape[2] + (hsize_t)(run->x - lattice->low[0])) * shape[3];
            for (int i = 0; i < run->count; i++)
                for (int k = 0; k < field->components; k++)
                    *out++ = values[k][i];
        }
    }
}

static void write_pencil(rl_h5 *h5, const image *im, const rl_observable *field, hid_t dataset,
                         hid_t type, size_t round) {
    const rl_lattice *lattice = im->scene->lattice;
    const bool any = round < im->pencils.count;
    int low[3], high[3];
    rl_partition_bounds(&lattice->partition, &lattice->grid, any ? im->pencils.items[round] : 0,
                        low, high);
    hsize_t shape[4] = {(hsize_t)(high[2] - low[2]), (hsize_t)(high[1] - low[1]),
                        (hsize_t)rl_imax(lattice->high[0] - lattice->low[0], 1),
                        (hsize_t)field->components};
    if (any) {
        fill_pencil(im, field, low, shape);
        /* A write that converts cannot be collective, and one that compresses must be. */
        rl_h5_check(h5,
                    H5Tconvert(H5T_NATIVE_DOUBLE, type, shape[0] * shape[1] * shape[2] * shape[3],
                               im->buffer, NULL, H5P_DEFAULT));
    }
    const int held = h5->held;
    const hid_t in_memory =
        rl_h5_hold(h5, H5Screate_simple(field->components == 1 ? 3 : 4, shape, NULL));
    const hid_t in_file = rl_h5_hold(h5, H5Dget_space(dataset));
    rl_h5_check(h5, H5Sselect_none(in_memory));
    rl_h5_check(h5, H5Sselect_none(in_file));
    for (size_t i = 0; any && i < (size_t)lattice->partition.blocks[0]; i++) {
        if (!is_own(lattice, im->pencils.items[round] + i))
            continue;
        rl_partition_bounds(&lattice->partition, &lattice->grid, im->pencils.items[round] + i, low,
                            high);
        shape[2] = (hsize_t)(high[0] - low[0]);
        rl_h5_check(h5,
                    H5Sselect_hyperslab(in_memory, H5S_SELECT_OR,
                                        (hsize_t[]){0, 0, (hsize_t)(low[0] - lattice->low[0]), 0},
                                        NULL, shape, NULL));
        rl_h5_check(h5, H5Sselect_hyperslab(
                            in_file, H5S_SELECT_OR,
                            (hsize_t[]){(hsize_t)low[2], (hsize_t)low[1], (hsize_t)low[0], 0}, NULL,
                            shape, NULL));
    }
    rl_h5_check(h5, H5Dwrite(dataset, type, in_memory, in_file, h5->transfer, im->buffer));
    rl_h5_release(h5, held);
}

static void write_array(rl_h5 *h5, const image *im, hid_t group, const rl_observable *field,
                        hid_t type) {
    const int *size = im->scene->lattice->grid.size,
              *block = im->scene->lattice->partition.block_size;
    const int dimensions = field->components == 1 ? 3 : 4, held = h5->held;
    const hsize_t shape[] = {(hsize_t)size[2], (hsize_t)size[1], (hsize_t)size[0],
                             (hsize_t)field->components};
    const hsize_t chunk[] = {(hsize_t)block[2], (hsize_t)block[1], (hsize_t)block[0],
                             (hsize_t)field->components};
    const hid_t layout = rl_h5_hold(h5, H5Pcreate(H5P_DATASET_CREATE));
    rl_h5_check(h5, H5Pset_chunk(layout, dimensions, chunk));
    rl_h5_check(h5, H5Pset_shuffle(layout));
    rl_h5_check(h5, H5Pset_deflate(layout, 1));
    const hid_t space = rl_h5_hold(h5, H5Screate_simple(dimensions, shape, NULL));
    const hid_t dataset = rl_h5_hold(
        h5, H5Dcreate2(group, field->name, type, space, H5P_DEFAULT, layout, H5P_DEFAULT));
    rl_h5_text_attribute(h5, dataset, "unit", field->unit);
    for (size_t round = 0; round < im->rounds; round++)
        write_pencil(h5, im, field, dataset, type, round);
    rl_h5_release(h5, held);
}

static void is_fluid(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    for (int i = 0; i < run->count; i++)
        values[0][i] = !rl_bodies_cover(scene->bodies, rl_run_start(run) + i);
}

static rl_status write_image(const image *im, const char *path) {
    const rl_scene *scene = im->scene;
    const rl_grid *grid = &scene->lattice->grid;
    double per_node = 1;
    for (const rl_observable *field = rl_scene_next(scene, NULL); field;
         field = rl_scene_next(scene, field))
        per_node += field->components * (double)rl_field_value_size(&scene->plasma->velocity);
    rl_h5 h5;
    RL_TRY(rl_h5_create(&scene->lattice->comm, path,
                        per_node * (double)scene->lattice->partition.fluid_nodes, &h5));
    const hid_t root = rl_vtk_begin(&h5, scene->time, "ImageData");
    rl_h5_attribute(&h5, root, "WholeExtent", H5T_NATIVE_INT,
                    (int[]){0, grid->size[0] - 1, 0, grid->size[1] - 1, 0, grid->size[2] - 1}, 6);
    rl_h5_attribute(&h5, root, "Origin", H5T_NATIVE_DOUBLE, grid->origin.at, 3);
    rl_h5_attribute(&h5, root, "Spacing", H5T_NATIVE_DOUBLE,
                    (double[]){grid->spacing, grid->spacing, grid->spacing}, 3);
    rl_h5_attribute(&h5, root, "Direction", H5T_NATIVE_DOUBLE,
                    (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 9);
    const hid_t points = rl_h5_group(&h5, root, "PointData");
    write_array(
        &h5, im, points,
        &(rl_observable){.name = "fluid", .unit = "", .components = 1, .evaluate = is_fluid},
        H5T_NATIVE_UINT8);
    for (const rl_observable *field = rl_scene_next(scene, NULL); field;
         field = rl_scene_next(scene, field))
        write_array(&h5, im, points, field,
                    scene->plasma->options.precision == RL_SINGLE ? H5T_NATIVE_FLOAT
                                                                  : H5T_NATIVE_DOUBLE);
    return rl_vtk_finish(&h5);
}

rl_status rl_write_fields(const rl_scene *scene, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    image im = {.scene = scene};
    rl_status status = rl_agree(comm, find_pencils(&im));
    im.rounds = (size_t)rl_comm_max(comm, (double)im.pencils.count);
    if (status == RL_OK)
        status = write_image(&im, path);
    free(im.pencils.items);
    free(im.buffer);
    return status;
}
