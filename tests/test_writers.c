/* What the writers do in files too large, and failures too late, for a test of the program. */
#include "support.h"

#include "formats/h5_rows.h"
#include "formats/vtkhdf.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static rl_comm world(void) {
    return rl_comm_wrap(MPI_COMM_WORLD);
}

static void *read_all(rl_h5 *h5, const char *name, hid_t type, hsize_t *rows) {
    hsize_t size[2];
    const hid_t dataset = rl_h5_open_dataset(h5, name, size);
    void *values = rl_allocate(size[0] * size[1], H5Tget_size(type));
    rl_h5_read_rows(h5, dataset, type, 0, size[0], values);
    CHECK(values && !h5->failed);
    *rows = size[0];
    return values;
}

TEST(rows_arrive_whether_written_or_relayed) {
    const rl_comm comm = world();
    const rl_h5_share share = rl_h5_share_of(&comm, comm.rank == 1 ? 0 : 300001 * (comm.rank + 1));
    RL_SCOPED int64_t *own = NULL;
    OK(RL_NEW(own, share.count));
    for (hsize_t i = 0; i < share.count; i++)
        own[i] = (int64_t)(share.first + i);
    for (int relayed = 0; relayed < 2; relayed++) {
        /* One rank may begin the second file while another still reads the first. */
        const rl_path path = scratch(relayed ? "relayed.h5" : "written.h5");
        rl_h5 h5;
        OK(rl_h5_create(&comm, path.text, 0, &h5));
        CHECK(h5.shared);
        h5.shared = !relayed;
        rl_h5_write_rows(&h5, "some/rows", H5T_NATIVE_INT64, share, 1, own);
        OK(rl_h5_finish(&h5));
        rl_h5_open(&comm, rl_path_temporary(path.text).text, &h5);
        hsize_t rows;
        RL_SCOPED int64_t *all = read_all(&h5, "some/rows", H5T_NATIVE_INT64, &rows);
        rl_h5_close(&h5);
        CHECK(rows == share.total);
        for (hsize_t i = 0; i < rows; i++)
            CHECK(all[i] == (int64_t)i);
    }
}

static void forbid_writing(const rl_h5 *h5) {
    void *descriptor = NULL;
    const int sealed = memfd_create("sealed", MFD_ALLOW_SEALING);
    CHECK(fcntl(sealed, F_ADD_SEALS, F_SEAL_WRITE) == 0);
    CHECK(h5->passive || (H5Fget_vfd_handle(h5->file, H5P_DEFAULT, &descriptor) >= 0 &&
                          dup2(sealed, *(int *)descriptor) >= 0));
    close(sealed);
}

/* All is well when the file is begun, but not when HDF5 comes to write values, or else its
 * own structures. A file that it could not close would crash this program at its end. */
TEST(a_late_failure_names_its_cause_and_leaves_nothing) {
    static const char values[1 << 17];
    const rl_comm comm = world();
    const rl_path path = scratch("late.h5");
    for (int with_values = 0; with_values < 2; with_values++) {
        rl_h5 h5;
        OK(rl_h5_create(&comm, path.text, 0, &h5));
        rl_h5_text_attribute(&h5, rl_h5_group(&h5, h5.file, "group"), "name", "text");
        forbid_writing(&h5);
        if (with_values && !h5.passive) {
            const hid_t dataset = rl_h5_dataset(&h5, "values", H5T_NATIVE_CHAR, 1,
                                                &(hsize_t){sizeof values}, H5P_DEFAULT);
            rl_h5_check(&h5,
                        H5Dwrite(dataset, H5T_NATIVE_CHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
        }
        CHECK(rl_h5_finish(&h5) == RL_FAILED);
        CHECK(strstr(rl_error_message(), "late.h5: Operation not permitted"));
        CHECK(comm.rank > 0 || access(rl_path_temporary(path.text).text, F_OK) != 0);
        CHECK(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE) == 0);
    }
}

TEST(what_stands_in_the_way_is_named) {
    const rl_comm comm = world();
    rl_h5 h5;
    CHECK(rl_h5_create(&comm, scratch("absent/file.h5").text, 0, &h5) == RL_FAILED);
    CHECK(strstr(rl_error_message(), "No such file or directory"));
    mkdir(scratch("taken.h5.partial").text, 0777);
    CHECK(rl_h5_create(&comm, scratch("taken.h5").text, 0, &h5) == RL_FAILED);
    CHECK(strstr(rl_error_message(), "taken.h5.partial: Is a directory"));
    rmdir(scratch("taken.h5.partial").text);
    CHECK(rl_h5_create(&comm, rl_path_format("%*s", RL_PATH_SIZE, "").text, 0, &h5) == RL_FAILED);
    CHECK(strstr(rl_error_message(), "longer than"));
}

/* Follows the pieces as a reader does, and returns the corners of one cube after another. */
static rl_vec3 *corners_of(const char *path, int64_t cubes, hsize_t *pieces) {
    const rl_comm comm = world();
    rl_h5 h5;
    hsize_t rows;
    rl_h5_open(&comm, path, &h5);
    RL_SCOPED int64_t *points = read_all(&h5, "VTKHDF/NumberOfPoints", H5T_NATIVE_INT64, pieces);
    RL_SCOPED int64_t *cells = read_all(&h5, "VTKHDF/NumberOfCells", H5T_NATIVE_INT64, &rows);
    RL_SCOPED int64_t *ids =
        read_all(&h5, "VTKHDF/NumberOfConnectivityIds", H5T_NATIVE_INT64, &rows);
    RL_SCOPED int64_t *offsets = read_all(&h5, "VTKHDF/Offsets", H5T_NATIVE_INT64, &rows);
    RL_SCOPED int64_t *numbers = read_all(&h5, "VTKHDF/Connectivity", H5T_NATIVE_INT64, &rows);
    RL_SCOPED rl_vec3 *positions = read_all(&h5, "VTKHDF/Points", H5T_NATIVE_DOUBLE, &rows);
    rl_h5_close(&h5);
    rl_vec3 *corners = NULL;
    OK(RL_NEW(corners, 8 * cubes));
    int64_t point = 0, cell = 0;
    for (hsize_t p = 0; p < *pieces; p++) {
        CHECK(ids[p] == 8 * cells[p] && cell + cells[p] <= cubes);
        for (int64_t c = 0; c <= cells[p]; c++)
            CHECK(offsets[cell + (int64_t)p + c] == 8 * c);
        for (int64_t i = 8 * cell; i < 8 * cell + ids[p]; i++) {
            CHECK(numbers[i] >= 0 && numbers[i] < points[p]);
            corners[i] = positions[point + numbers[i]];
        }
        point += points[p];
        cell += cells[p];
    }
    CHECK(cell == cubes && point == (int64_t)rows);
    return corners;
}

TEST(voxels_in_pieces_are_those_in_one) {
    rl_simulation *s = simulate("geometry: {shape: tube, diameter: 19 um, length: 70 um}\n"
                                "lattice: {spacing: 1 um}\nflow: {mean_velocity: 1 mm/s}");
    const rl_scene scene = rl_simulation_scene(s);
    const int64_t cubes = s->lattice->partition.fluid_nodes;
    OK(rl_write_voxels(&scene, RL_MOST_VOXELS_IN_A_PIECE, scratch("one.vtkhdf").text));
    OK(rl_write_voxels(&scene, 7500, scratch("many.vtkhdf").text));
    hsize_t one, many;
    RL_SCOPED rl_vec3 *whole = corners_of(scratch("one.vtkhdf").text, cubes, &one);
    RL_SCOPED rl_vec3 *pieced = corners_of(scratch("many.vtkhdf").text, cubes, &many);
    CHECK(one == 1 && many >= 3);
    for (int64_t i = 0; i < 8 * cubes; i++)
        for (int k = 0; k < 3; k++)
            CHECK(whole[i].at[k] == pieced[i].at[k]);
    rl_simulation_destroy(s);
}

TESTS(T(rows_arrive_whether_written_or_relayed),
      T(a_late_failure_names_its_cause_and_leaves_nothing), T(what_stands_in_the_way_is_named),
      T(voxels_in_pieces_are_those_in_one))
