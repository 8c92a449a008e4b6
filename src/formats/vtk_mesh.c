#include "formats/vtkhdf.h"

#include "analysis/cell_properties.h"
#include "analysis/free_layer.h"
#include "formats/h5_rows.h"
#include "formats/vtk_file.h"

#include <string.h>

enum { VTK_VERTEX = 1, VTK_TRIANGLE = 5 };

static void write_column(rl_h5 *h5, rl_h5_share rows, const char *name, hid_t type, hsize_t width,
                         const void *values) {
    rl_h5_write_rows(h5, rl_path_format("VTKHDF/%s", name).text, type, rows, width, values);
}

static rl_h5_share all_of(size_t count) {
    return (rl_h5_share){.count = count, .total = count};
}

/* All but the connectivity of a grid whose cells are of one type. `numbers` has room for one more
 * than this rank's cells. */
static void write_layout(rl_h5 *h5, hsize_t points, rl_h5_share cells, uint8_t type, int corners,
                         int64_t *numbers) {
    static const char *const names[] = {"NumberOfPoints", "NumberOfCells",
                                        "NumberOfConnectivityIds"};
    const int64_t counts[] = {(int64_t)points, (int64_t)cells.total,
                              (int64_t)cells.total * corners};
    const bool last = h5->comm.rank == h5->comm.size - 1;
    for (size_t n = 0; n < RL_COUNT(names); n++)
        write_column(h5, (rl_h5_share){.count = last, .total = 1}, names[n], H5T_NATIVE_INT64, 1,
                     &counts[n]);
    for (hsize_t i = 0; i <= cells.count; i++)
        numbers[i] = corners * (int64_t)(cells.first + i);
    const rl_h5_share offsets = {
        .first = cells.first, .count = cells.count + last, .total = cells.total + 1};
    write_column(h5, offsets, "Offsets", H5T_NATIVE_INT64, 1, numbers);
    memset(numbers, type, cells.count);
    write_column(h5, cells, "Types", H5T_NATIVE_UINT8, 1, numbers);
}

rl_status rl_write_cells(const rl_scene *scene, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    RL_SCOPED_DELIVERY rl_delivery sorted = {0};
    RL_TRY(rl_cell_store_by_id(&scene->suspension->store, &sorted));
    const rl_cell *cells = sorted.items;
    RL_SCOPED int64_t *numbers = rl_allocate(sorted.count + 1, sizeof *numbers);
    RL_SCOPED double *values = rl_allocate(sorted.count, RL_WIDEST_CELL_PROPERTY * sizeof *values);
    RL_TRY(rl_agree(comm, numbers && values ? RL_OK : RL_FAILED));

    rl_h5 h5;
    const rl_h5_share rows = rl_h5_share_of(comm, sorted.count);
    RL_TRY(rl_h5_create(comm, path, (double)rows.total * sizeof(rl_cell), &h5));
    rl_vtk_begin(&h5, scene->time, "UnstructuredGrid");
    write_layout(&h5, rows.total, rows, VTK_VERTEX, 1, numbers);
    for (size_t i = 0; i < sorted.count; i++)
        numbers[i] = (int64_t)(rows.first + i);
    write_column(&h5, rows, "Connectivity", H5T_NATIVE_INT64, 1, numbers);
    for (size_t i = 0; i < sorted.count; i++)
        numbers[i] = cells[i].pose.id;
    write_column(&h5, rows, "PointData/id", H5T_NATIVE_INT64, 1, numbers);
    for (const rl_cell_property *property = rl_cell_properties; property->name; property++) {
        if (!rl_cells_have(scene, property))
            continue;
        for (size_t i = 0; i < sorted.count; i++)
            property->evaluate(scene, &cells[i], values + i * (size_t)property->components);
        const rl_path name = property == rl_cell_properties
                                 ? rl_path_format("Points")
                                 : rl_path_format("PointData/%s", property->name);
        write_column(&h5, rows, name.text, H5T_NATIVE_DOUBLE, (hsize_t)property->components,
                     values);
    }
    return rl_vtk_finish(&h5);
}

/* `numbers` has room for one more than the corners of all faces. */
static void write_triangles(rl_h5 *h5, size_t points, const rl_wall_face *faces, size_t count,
                            int64_t *numbers) {
    write_layout(h5, points, all_of(count), VTK_TRIANGLE, 3, numbers);
    for (size_t i = 0; i < 3 * count; i++)
        numbers[i] = faces[i / 3].corner[i % 3];
    write_column(h5, all_of(3 * count), "Connectivity", H5T_NATIVE_INT64, 1, numbers);
}

static rl_status save_wall(const rl_wall_mesh *mesh, const rl_wall_value *values,
                           const double *layer, double time, const char *path) {
    static const char *const names[] = {
        "Points",          "PointData/normal", "PointData/wall_shear", "PointData/mean_wall_shear",
        "PointData/tawss", "PointData/osi",    "PointData/rrt",        "PointData/area"};
    enum { VECTORS = 4 };
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    const size_t count = mesh->points.count;
    RL_SCOPED int64_t *numbers = NULL;
    RL_SCOPED double *column = NULL;
    RL_TRY(RL_NEW(numbers, 3 * mesh->faces.count + 1));
    RL_TRY(RL_NEW(column, 3 * count));
    rl_h5 h5;
    RL_TRY(
        rl_h5_create(&alone, path, 144.0 * (double)count + 33.0 * (double)mesh->faces.count, &h5));
    rl_vtk_begin(&h5, time, "UnstructuredGrid");
    write_triangles(&h5, count, mesh->faces.items, mesh->faces.count, numbers);
    for (size_t n = 0; n < RL_COUNT(names); n++) {
        const size_t width = n < VECTORS ? 3 : 1;
        for (size_t p = 0; p < count; p++) {
            const rl_vec3 all[] = {mesh->points.items[p].position,
                                   mesh->points.items[p].normal,
                                   values[p].now,
                                   values[p].mean,
                                   {{values[p].mean_magnitude}},
                                   {{rl_wall_osi(&values[p])}},
                                   {{rl_wall_rrt(&values[p])}},
                                   {{mesh->points.items[p].area}}};
            for (size_t k = 0; k < width; k++)
                column[p * width + k] = all[n].at[k];
        }
        write_column(&h5, all_of(count), names[n], H5T_NATIVE_DOUBLE, width, column);
    }
    if (layer)
        write_column(&h5, all_of(count), "PointData/cell_free_layer", H5T_NATIVE_DOUBLE, 1, layer);
    return rl_vtk_finish(&h5);
}

rl_status rl_write_wall(const rl_scene *scene, const rl_wall *wall, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    RL_SCOPED rl_wall_value *values = NULL;
    RL_TRY(rl_wall_values(wall, rl_unit_pressure(&scene->units), &values));
    RL_SCOPED double *layer = NULL;
    if (scene->suspension && rl_comm_total(comm, (int64_t)scene->suspension->store.own) > 0)
        RL_TRY(rl_free_layer_map(scene, &wall->mesh, &layer));
    return rl_agree(comm, comm->rank == 0 ? save_wall(&wall->mesh, values, layer, scene->time, path)
                                          : RL_OK);
}

rl_status rl_write_body(const rl_scene *scene, int body, const rl_body_shear *shear,
                        const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    RL_SCOPED rl_wall_value *values = NULL;
    RL_SCOPED rl_wall_point *points = NULL;
    RL_TRY(
        rl_body_shear_values(scene->bodies, body, shear, rl_unit_pressure(&scene->units), &values));
    RL_TRY(rl_agree(comm, rl_body_points(scene->bodies, body, shear, &points)));
    rl_wall_mesh placed = shear->mesh;
    placed.points.items = points;
    return rl_agree(comm,
                    comm->rank == 0 ? save_wall(&placed, values, NULL, scene->time, path) : RL_OK);
}

static rl_status save_membrane(const rl_scene *scene, const char *path) {
    static const char *const names[] = {"Points", "PointData/displacement", "PointData/velocity",
                                        "PointData/thickness"};
    const rl_bodies *b = scene->bodies;
    const rl_membrane_design *d = b->set->membrane;
    const rl_disc *disc = &d->plate.disc;
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    const double rim =
        rl_motion_stroke(&b->set->each[b->set->elastic].motion, (double)scene->plasma->state.steps);
    const size_t count = disc->points.count;
    RL_SCOPED int64_t *numbers = NULL;
    RL_SCOPED double *column = NULL;
    RL_TRY(RL_NEW(numbers, 3 * disc->faces.count + 1));
    RL_TRY(RL_NEW(column, 3 * count));
    rl_h5 h5;
    RL_TRY(rl_h5_create(&alone, path, 150.0 * (double)count, &h5));
    rl_vtk_begin(&h5, scene->time, "UnstructuredGrid");
    write_triangles(&h5, count, disc->faces.items, disc->faces.count, numbers);
    for (size_t n = 0; n < RL_COUNT(names); n++) {
        const size_t width = n + 1 < RL_COUNT(names) ? 3 : 1;
        for (size_t p = 0; p < count; p++) {
            const rl_vec3 own = disc->points.items[p];
            const double shift =
                rim + (p < d->plate.free_points ? b->membrane.shape[RL_PLATE_FREEDOMS * p] : 0);
            const rl_vec3 all[] = {
                rl_grid_position(
                    &scene->lattice->grid,
                    rl_add(d->centre, rl_apply_transposed(&d->axes, rl_vec(own.x, own.y, shift)))),
                rl_scale(shift * scene->units.length, d->axes.row[2]),
                rl_scale(b->membrane.speed[p] * rl_unit_speed(&scene->units), d->axes.row[2]),
                {{own.z * scene->units.length}}};
            memcpy(column + p * width, all[n].at, width * sizeof *column);
        }
        write_column(&h5, all_of(count), names[n], H5T_NATIVE_DOUBLE, width, column);
    }
    return rl_vtk_finish(&h5);
}

rl_status rl_write_membrane(const rl_scene *scene, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    return rl_agree(comm, comm->rank == 0 ? save_membrane(scene, path) : RL_OK);
}
