#include "imported/hdf_field.h"

#include "formats/h5.h"
#include "imported/image.h"
#include "imported/mesh_piece.h"

#include <string.h>

/* The datasets of an unstructured grid. Those that count have a number for each part. */
enum {
    POINT_COUNTS,
    CELL_COUNTS,
    CORNER_COUNTS,
    POINTS,
    KINDS,
    OFFSETS,
    CORNERS,
    FACE_COUNTS,
    CELL_FACE_COUNTS,
    FACE_CORNER_COUNTS,
    CELL_FACE_OFFSETS,
    CELL_FACES,
    FACE_OFFSETS,
    FACE_CORNERS,
    GHOSTS,
    VELOCITY,
    MASK,
    DATASETS
};

static const char *const NAMES[] = {"NumberOfPoints",
                                    "NumberOfCells",
                                    "NumberOfConnectivityIds",
                                    "Points",
                                    "Types",
                                    "Offsets",
                                    "Connectivity",
                                    "NumberOfFaces",
                                    "NumberOfPolyhedronToFaceIds",
                                    "NumberOfFaceConnectivityIds",
                                    "PolyhedronOffsets",
                                    "PolyhedronToFaces",
                                    "FaceOffsets",
                                    "FaceConnectivity",
                                    "CellData/vtkGhostType"};

typedef struct {
    rl_h5 h5;
    hid_t root;
    rl_field_arrays arrays;
    rl_field_array velocity;
    double *data[DATASETS];
    rl_values left[DATASETS]; /* what no part has taken yet */
    double numbers;           /* in all that has been read */
} hdf_file;

static rl_status status_of(const hdf_file *f) {
    return f->h5.failed ? RL_ERROR(RL_BAD_INPUT, "it is cut short or damaged (%s): export it again",
                                   f->h5.cause)
                        : RL_OK;
}

static bool has(const hdf_file *f, const char *name) {
    return H5Lexists(f->root, name, H5P_DEFAULT) > 0;
}

static const char *group_of(bool at_cells) {
    return at_cells ? "CellData" : "PointData";
}

/* The number of its values, and of those along its last dimension. */
static double size_of(hdf_file *f, hid_t dataset, size_t *last) {
    hsize_t shape[H5S_MAX_RANK];
    const int rank =
        H5Sget_simple_extent_dims(rl_h5_hold(&f->h5, H5Dget_space(dataset)), shape, NULL);
    double size = rank > 0;
    for (int k = 0; k < rank; k++)
        size *= (double)shape[k];
    *last = rank == 2 || rank > 3 ? shape[rank - 1] : 1;
    return size;
}

static rl_status read_dataset(hdf_file *f, const char *name, int slot) {
    if (!has(f, name))
        return RL_ERROR(RL_BAD_INPUT, "it lacks the dataset %s: export it again", name);
    const int held = f->h5.held;
    const hid_t dataset = rl_h5_hold(&f->h5, H5Dopen2(f->root, name, H5P_DEFAULT));
    size_t components;
    const double size = size_of(f, dataset, &components);
    RL_TRY(status_of(f));
    f->numbers += size;
    RL_TRY(rl_field_check_size(f->numbers));
    RL_TRY(RL_NEW(f->data[slot], size));
    if (size > 0)
        rl_h5_check(&f->h5, H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                    f->data[slot]));
    f->left[slot] = (rl_values){f->data[slot], (size_t)size};
    rl_h5_release(&f->h5, held);
    return status_of(f);
}

static rl_status read_array(hdf_file *f, const char *name, int slot) {
    return read_dataset(f, rl_path_format("%s/%s", group_of(f->velocity.at_cells), name).text,
                        slot);
}

/* One that is absent leaves the numbers as they are. */
static rl_status read_attribute(hdf_file *f, const char *object, const char *name, int count,
                                double *numbers) {
    if (H5Aexists_by_name(f->root, object, name, H5P_DEFAULT) <= 0)
        return RL_OK;
    const int held = f->h5.held;
    const hid_t attribute =
        rl_h5_hold(&f->h5, H5Aopen_by_name(f->root, object, name, H5P_DEFAULT, H5P_DEFAULT));
    if (H5Sget_simple_extent_npoints(rl_h5_hold(&f->h5, H5Aget_space(attribute))) != count)
        return RL_ERROR(RL_BAD_INPUT, "its %s is not %d numbers: export the file again", name,
                        count);
    rl_h5_check(&f->h5, H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers));
    rl_h5_release(&f->h5, held);
    return status_of(f);
}

static rl_status list_arrays(hdf_file *f, bool at_cells) {
    H5G_info_t group = {0};
    if (has(f, group_of(at_cells)))
        rl_h5_check(&f->h5, H5Gget_info_by_name(f->root, group_of(at_cells), &group, H5P_DEFAULT));
    for (hsize_t n = 0; n < group.nlinks && !f->h5.failed; n++) {
        const int held = f->h5.held;
        rl_field_array found = {.at_cells = at_cells};
        H5Lget_name_by_idx(f->root, group_of(at_cells), H5_INDEX_NAME, H5_ITER_INC, n,
                           found.name.text, sizeof found.name.text, H5P_DEFAULT);
        const hid_t object =
            rl_h5_hold(&f->h5, H5Oopen_by_idx(f->root, group_of(at_cells), H5_INDEX_NAME,
                                              H5_ITER_INC, n, H5P_DEFAULT));
        if (H5Iget_type(object) == H5I_DATASET)
            size_of(f, object, &found.components);
        rl_h5_release(&f->h5, held);
        RL_TRY(RL_APPEND(f->arrays, found));
    }
    return status_of(f);
}

static rl_status take(hdf_file *f, int slot, double count, rl_values *part) {
    rl_values *left = &f->left[slot];
    if (!(count >= 0 && count <= (double)left->count && count == floor(count)))
        return RL_ERROR(RL_BAD_INPUT,
                        "its %s has fewer values than its counts need: export the file again",
                        slot < VELOCITY ? NAMES[slot] : "velocity or mask");
    *part = (rl_values){left->items, (size_t)count};
    *left = (rl_values){left->items + part->count, left->count - part->count};
    return RL_OK;
}

/* Offsets begin with a zero, and the rest are ends. */
static rl_status take_ends(hdf_file *f, int slot, double count, rl_values *ends) {
    RL_TRY(take(f, slot, 1, ends));
    return take(f, slot, count, ends);
}

static rl_status take_counted(hdf_file *f, int counts, int slot, rl_values *part) {
    RL_TRY(take(f, counts, 1, part));
    return take(f, slot, part->items[0], part);
}

static rl_status add_part(hdf_file *f, rl_volume_mesh *mesh) {
    rl_mesh_piece p = {0};
    rl_values count;
    RL_TRY(take(f, POINT_COUNTS, 1, &count));
    RL_TRY(take(f, POINTS, 3 * floor(count.items[0]), &p.points));
    RL_TRY(take_counted(f, CELL_COUNTS, KINDS, &p.kinds));
    const double cells = (double)p.kinds.count;
    RL_TRY(take(f, VELOCITY, mesh->at_cells ? 3 * cells : (double)p.points.count, &p.velocity));
    RL_TRY(take_ends(f, OFFSETS, cells, &p.ends));
    RL_TRY(take_counted(f, CORNER_COUNTS, CORNERS, &p.corners));
    if (f->data[GHOSTS])
        RL_TRY(take(f, GHOSTS, cells, &p.ghosts));
    if (f->left[FACE_CORNERS].count > 0) {
        RL_TRY(take(f, FACE_COUNTS, 1, &count));
        RL_TRY(take_ends(f, FACE_OFFSETS, count.items[0], &p.face_ends));
        RL_TRY(take_ends(f, CELL_FACE_OFFSETS, cells, &p.cell_face_ends));
        RL_TRY(take_counted(f, CELL_FACE_COUNTS, CELL_FACES, &p.cell_faces));
        RL_TRY(take_counted(f, FACE_CORNER_COUNTS, FACE_CORNERS, &p.face_corners));
    }
    return rl_mesh_piece_add(&p, mesh);
}

static rl_status read_grid(hdf_file *f, rl_volume_mesh *mesh) {
    mesh->at_cells = f->velocity.at_cells;
    for (int slot = 0; slot < VELOCITY; slot++)
        if (slot < FACE_COUNTS || has(f, NAMES[slot]))
            RL_TRY(read_dataset(f, NAMES[slot], slot));
    RL_TRY(read_array(f, f->velocity.name.text, VELOCITY));
    while (f->left[POINT_COUNTS].count > 0)
        RL_TRY(add_part(f, mesh));
    return RL_OK;
}

static rl_status read_image(hdf_file *f, rl_volume_mesh *mesh) {
    rl_image image = {.spacing = rl_vec(1, 1, 1), .at_cells = f->velocity.at_cells};
    double direction[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    RL_TRY(read_attribute(f, ".", "WholeExtent", 6, image.extent));
    RL_TRY(read_attribute(f, ".", "Origin", 3, image.origin.at));
    RL_TRY(read_attribute(f, ".", "Spacing", 3, image.spacing.at));
    RL_TRY(read_attribute(f, ".", "Direction", 9, direction));
    memcpy(&image.direction, direction, sizeof direction);
    size_t count;
    RL_TRY(rl_image_count(&image, &count));
    RL_TRY(read_array(f, f->velocity.name.text, VELOCITY));
    RL_TRY(take(f, VELOCITY, 3 * (double)count, &image.velocity));
    if (f->left[VELOCITY].count > 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "its velocity has more values than its WholeExtent: export the file again");
    const char *mask = rl_mask_choose(&f->arrays, image.at_cells);
    if (mask) {
        RL_TRY(read_array(f, mask, MASK));
        RL_TRY(take(f, MASK, (double)count, &image.mask));
    }
    return rl_image_to_mesh(&image, mesh);
}

static rl_status read_file(hdf_file *f, const rl_velocity_wanted *wanted, rl_volume_mesh *mesh) {
    RL_TRY(status_of(f));
    if (H5Lexists(f->h5.file, "VTKHDF", H5P_DEFAULT) <= 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "it is HDF5, but has no group VTKHDF: open it in ParaView, and save it as VTU");
    f->root = rl_h5_hold(&f->h5, H5Gopen2(f->h5.file, "VTKHDF", H5P_DEFAULT));
    double steps = 1;
    if (has(f, "Steps"))
        RL_TRY(read_attribute(f, "Steps", "NSteps", 1, &steps));
    if (steps != 1)
        return RL_ERROR(
            RL_BAD_INPUT,
            "it has %g time steps, and the flow must be steady: save one of them, or their mean",
            steps);
    const bool is_image = H5Aexists(f->root, "WholeExtent") > 0;
    if (!is_image && !has(f, NAMES[KINDS]))
        return RL_ERROR(RL_BAD_INPUT, "it is neither an image nor an unstructured grid: save the "
                                      "volume as one, after ParaView's Merge Blocks");
    RL_TRY(list_arrays(f, false));
    RL_TRY(list_arrays(f, true));
    RL_TRY(rl_velocity_choose(&f->arrays, wanted, &f->velocity));
    return is_image ? read_image(f, mesh) : read_grid(f, mesh);
}

rl_status rl_hdf_field_read(const char *path, const rl_velocity_wanted *wanted,
                            rl_volume_mesh *mesh) {
    hdf_file f = {0};
    rl_h5_open(&(rl_comm){.mpi = MPI_COMM_SELF, .size = 1}, path, &f.h5);
    const rl_status status = read_file(&f, wanted, mesh);
    rl_h5_close(&f.h5);
    free(f.arrays.items);
    for (int slot = 0; slot < DATASETS; slot++)
        free(f.data[slot]);
    return status;
}
