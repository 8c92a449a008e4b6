#include "formats/vtkhdf.h"

#include "analysis/cell_properties.h"
#include "analysis/free_layer.h"
#include "formats/vtk_file.h"

enum { VTK_VERTEX = 1, VTK_TRIANGLE = 5 };

/* This rank's rows of arrays that all ranks share. */
typedef struct {
    rl_h5 *h5;
    hid_t root;
    hsize_t first, count, total;
} sheet;

static void write_column(const sheet *s, const char *name, hid_t stored, hid_t given, hsize_t width,
                         const void *values) {
    const int held = s->h5->held;
    rl_h5_write_rows(s->h5, rl_h5_dataset(s->h5, s->root, name, stored, s->total, width), given,
                     s->first, s->count, values);
    rl_h5_release(s->h5, held);
}

static void write_vertices(const sheet *s, int64_t *numbers) {
    const bool last = s->h5->comm.rank == s->h5->comm.size - 1;
    const sheet sizes = {s->h5, s->root, 0, last, 1},
                offsets = {s->h5, s->root, s->first, s->count + last, s->total + 1};
    static const char *const names[] = {"NumberOfPoints", "NumberOfCells",
                                        "NumberOfConnectivityIds"};
    for (size_t n = 0; n < RL_COUNT(names); n++)
        write_column(&sizes, names[n], H5T_NATIVE_INT64, H5T_NATIVE_HSIZE, 1, &s->total);
    for (hsize_t i = 0; i <= s->count; i++)
        numbers[i] = (int64_t)(s->first + i);
    write_column(s, "Connectivity", H5T_NATIVE_INT64, H5T_NATIVE_INT64, 1, numbers);
    write_column(&offsets, "Offsets", H5T_NATIVE_INT64, H5T_NATIVE_INT64, 1, numbers);
    for (hsize_t i = 0; i < s->count; i++)
        numbers[i] = VTK_VERTEX;
    write_column(s, "Types", H5T_NATIVE_UINT8, H5T_NATIVE_INT64, 1, numbers);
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
    sheet s = {.h5 = &h5,
               .first = (hsize_t)rl_comm_offset(comm, (int64_t)sorted.count),
               .count = sorted.count};
    s.total = (hsize_t)rl_comm_total(comm, (int64_t)sorted.count);
    RL_TRY(rl_h5_create(comm, path, (double)s.total * sizeof(rl_cell), &h5));
    s.root = rl_vtk_begin(&h5, scene->time, "UnstructuredGrid");
    write_vertices(&s, numbers);
    for (size_t i = 0; i < sorted.count; i++)
        numbers[i] = cells[i].pose.id;
    write_column(&s, "PointData/id", H5T_NATIVE_INT64, H5T_NATIVE_INT64, 1, numbers);
    for (const rl_cell_property *property = rl_cell_properties;
         property->name && (scene->damage || !property->needs_damage); property++) {
        for (size_t i = 0; i < sorted.count; i++)
            property->evaluate(scene, &cells[i], values + i * (size_t)property->components);
        const rl_path name = property == rl_cell_properties
                                 ? rl_path_format("Points")
                                 : rl_path_format("PointData/%s", property->name);
        write_column(&s, name.text, H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE,
                     (hsize_t)property->components, values);
    }
    return rl_vtk_finish(&h5);
}

static void write_triangles(rl_h5 *h5, hid_t root, const rl_wall_mesh *mesh, int64_t *numbers) {
    const hsize_t faces = mesh->faces.count;
    const sheet one = {h5, root, 0, 1, 1};
    write_column(&one, "NumberOfPoints", H5T_NATIVE_INT64, H5T_NATIVE_HSIZE, 1,
                 &(hsize_t){mesh->points.count});
    write_column(&one, "NumberOfCells", H5T_NATIVE_INT64, H5T_NATIVE_HSIZE, 1, &faces);
    write_column(&one, "NumberOfConnectivityIds", H5T_NATIVE_INT64, H5T_NATIVE_HSIZE, 1,
                 &(hsize_t){3 * faces});
    write_column(&(sheet){h5, root, 0, 3 * faces, 3 * faces}, "Connectivity", H5T_NATIVE_INT64,
                 H5T_NATIVE_INT, 1, mesh->faces.items);
    for (hsize_t f = 0; f <= faces; f++)
        numbers[f] = 3 * (int64_t)f;
    write_column(&(sheet){h5, root, 0, faces + 1, faces + 1}, "Offsets", H5T_NATIVE_INT64,
                 H5T_NATIVE_INT64, 1, numbers);
    for (hsize_t f = 0; f < faces; f++)
        numbers[f] = VTK_TRIANGLE;
    write_column(&(sheet){h5, root, 0, faces, faces}, "Types", H5T_NATIVE_UINT8, H5T_NATIVE_INT64,
                 1, numbers);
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
    RL_TRY(RL_NEW(numbers, mesh->faces.count + 1));
    RL_TRY(RL_NEW(column, 3 * count));
    rl_h5 h5;
    RL_TRY(
        rl_h5_create(&alone, path, 136.0 * (double)count + 33.0 * (double)mesh->faces.count, &h5));
    const sheet s = {&h5, rl_vtk_begin(&h5, time, "UnstructuredGrid"), 0, count, count};
    write_triangles(&h5, s.root, mesh, numbers);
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
        write_column(&s, names[n], H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, width, column);
    }
    if (layer)
        write_column(&s, "PointData/cell_free_layer", H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, 1,
                     layer);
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
    RL_TRY(RL_NEW(numbers, disc->faces.count + 1));
    RL_TRY(RL_NEW(column, 3 * count));
    rl_h5 h5;
    RL_TRY(rl_h5_create(&alone, path, 150.0 * (double)count, &h5));
    const sheet s = {&h5, rl_vtk_begin(&h5, scene->time, "UnstructuredGrid"), 0, count, count};
    write_triangles(&h5, s.root,
                    &(rl_wall_mesh){{NULL, count}, {disc->faces.items, disc->faces.count}},
                    numbers);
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
        write_column(&s, names[n], H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, width, column);
    }
    return rl_vtk_finish(&h5);
}

rl_status rl_write_membrane(const rl_scene *scene, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    return rl_agree(comm, comm->rank == 0 ? save_membrane(scene, path) : RL_OK);
}
