#include "formats/h5.h"

#include "base/format.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* HDF5 cannot close a file once a write has failed, so a full disk is found out beforehand. */
static rl_status check_room(const char *path, double bytes) {
    const double metadata = 262144;
    const rl_path temporary = rl_path_temporary(path);
    const int descriptor = open(temporary.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool room =
        descriptor >= 0 &&
        (fallocate(descriptor, 0, 0, (off_t)(bytes + metadata)) == 0 || errno == EOPNOTSUPP);
    if (!room)
        rl_error_set("cannot write %s, which needs up to %s: %s", path,
                     rl_format_si(bytes + metadata, "B").text, strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
        unlink(temporary.text);
    }
    return room ? RL_OK : RL_FAILED;
}

/* Returns the file access list. Version 1.8 of the format has checksums on its own structures. */
static hid_t begin(const rl_comm *comm, const char *path, rl_h5 *h5) {
    *h5 = (rl_h5){.comm = *comm, .path = rl_path_format("%s", path), .transfer = H5P_DEFAULT};
    H5Eget_auto2(H5E_DEFAULT, &h5->printer, &h5->printer_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = rl_h5_hold(h5, H5Pcreate(H5P_FILE_ACCESS));
    rl_h5_check(h5, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    rl_h5_check(h5, H5Pset_file_locking(access, false, true));
    return access;
}

rl_status rl_h5_create(const rl_comm *comm, const char *path, double bytes, rl_h5 *h5) {
    RL_TRY(rl_agree(comm, comm->rank == 0 ? check_room(path, bytes) : RL_OK));
    const hid_t access = begin(comm, path, h5);
    if (comm->size > 1) {
        rl_h5_check(h5, H5Pset_fapl_mpio(access, comm->mpi, MPI_INFO_NULL));
        h5->transfer = rl_h5_hold(h5, H5Pcreate(H5P_DATASET_XFER));
        rl_h5_check(h5, H5Pset_dxpl_mpio(h5->transfer, H5FD_MPIO_COLLECTIVE));
    }
    h5->file =
        rl_h5_hold(h5, H5Fcreate(rl_path_temporary(path).text, H5F_ACC_TRUNC, H5P_DEFAULT, access));
    h5->failed = rl_comm_max(comm, h5->failed) > 0;
    return h5->failed ? rl_h5_finish(h5) : RL_OK;
}

rl_status rl_h5_finish(rl_h5 *h5) {
    rl_h5_close(h5);
    const rl_status status =
        rl_agree(&h5->comm, h5->failed ? RL_ERROR(RL_FAILED, "cannot write %s: is the disk full?",
                                                  h5->path.text)
                                       : RL_OK);
    if (status != RL_OK && h5->comm.rank == 0)
        unlink(rl_path_temporary(h5->path.text).text);
    return status;
}

void rl_h5_open(const rl_comm *comm, const char *path, rl_h5 *h5) {
    const hid_t access = begin(comm, path, h5);
    h5->file = rl_h5_hold(h5, H5Fopen(path, H5F_ACC_RDONLY, access));
}

void rl_h5_close(rl_h5 *h5) {
    rl_h5_release(h5, 0);
    /* After a damaged file HDF5 cannot free all that it holds, and would complain of that at exit.
     */
    if (!h5->failed)
        H5Eset_auto2(H5E_DEFAULT, h5->printer, h5->printer_data);
}

hid_t rl_h5_hold(rl_h5 *h5, hid_t handle) {
    if (handle >= 0 && h5->held < RL_MOST_HANDLES)
        h5->handles[h5->held++] = handle;
    else
        h5->failed = true;
    return handle;
}

void rl_h5_release(rl_h5 *h5, int held) {
    while (h5->held > held)
        rl_h5_check(h5, H5Idec_ref(h5->handles[--h5->held]));
}

void rl_h5_check(rl_h5 *h5, herr_t result) {
    h5->failed = h5->failed || result < 0;
}

hid_t rl_h5_group(rl_h5 *h5, hid_t parent, const char *name) {
    return rl_h5_hold(h5, H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

static void write_attribute(rl_h5 *h5, hid_t object, const char *name, hid_t type, hid_t space,
                            const void *values) {
    rl_h5_check(h5, H5Awrite(rl_h5_hold(h5, H5Acreate2(object, name, type, space, H5P_DEFAULT,
                                                       H5P_DEFAULT)),
                             type, values));
}

void rl_h5_attribute(rl_h5 *h5, hid_t object, const char *name, hid_t type, const void *values,
                     hsize_t count) {
    const int held = h5->held;
    write_attribute(h5, object, name, type, rl_h5_hold(h5, H5Screate_simple(1, &count, NULL)),
                    values);
    rl_h5_release(h5, held);
}

void rl_h5_text_attribute(rl_h5 *h5, hid_t object, const char *name, const char *text) {
    const int held = h5->held;
    const hid_t type = rl_h5_hold(h5, H5Tcopy(H5T_C_S1));
    rl_h5_check(h5, H5Tset_size(type, *text ? strlen(text) : 1));
    rl_h5_check(h5, H5Tset_strpad(type, H5T_STR_NULLPAD));
    write_attribute(h5, object, name, type, rl_h5_hold(h5, H5Screate(H5S_SCALAR)), text);
    rl_h5_release(h5, held);
}

hid_t rl_h5_dataset(rl_h5 *h5, hid_t parent, const char *name, hid_t type, hsize_t rows,
                    hsize_t width) {
    const int held = h5->held;
    const hid_t space =
        rl_h5_hold(h5, H5Screate_simple(width == 1 ? 1 : 2, (hsize_t[]){rows, width}, NULL));
    const hid_t links = rl_h5_hold(h5, H5Pcreate(H5P_LINK_CREATE));
    rl_h5_check(h5, H5Pset_create_intermediate_group(links, 1));
    const hid_t dataset = H5Dcreate2(parent, name, type, space, links, H5P_DEFAULT, H5P_DEFAULT);
    rl_h5_release(h5, held);
    return rl_h5_hold(h5, dataset);
}

static hid_t shape_of(rl_h5 *h5, hid_t dataset, hsize_t size[2]) {
    const hid_t space = rl_h5_hold(h5, H5Dget_space(dataset));
    const int dimensions = H5Sget_simple_extent_ndims(space);
    size[0] = 0;
    size[1] = 1;
    rl_h5_check(
        h5, dimensions == 1 || dimensions == 2 ? H5Sget_simple_extent_dims(space, size, NULL) : -1);
    return space;
}

/* Selects rows in the file, and returns the space in memory that matches. */
static hid_t select_rows(rl_h5 *h5, hid_t dataset, hsize_t first, hsize_t count, hid_t *in_file) {
    hsize_t size[2];
    *in_file = shape_of(h5, dataset, size);
    size[0] = count;
    rl_h5_check(
        h5, H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, (hsize_t[]){first, 0}, NULL, size, NULL));
    return rl_h5_hold(h5, H5Screate_simple(1, (hsize_t[]){count * size[1]}, NULL));
}

void rl_h5_write_rows(rl_h5 *h5, hid_t dataset, hid_t type, hsize_t first, hsize_t count,
                      const void *values) {
    if (count == 0)
        return;
    const int held = h5->held;
    hid_t in_file;
    const hid_t in_memory = select_rows(h5, dataset, first, count, &in_file);
    rl_h5_check(h5, H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, values));
    rl_h5_release(h5, held);
}

void rl_h5_read_rows(rl_h5 *h5, hid_t dataset, hid_t type, hsize_t first, hsize_t count,
                     void *values) {
    if (count == 0)
        return;
    const int held = h5->held;
    hid_t in_file;
    const hid_t in_memory = select_rows(h5, dataset, first, count, &in_file);
    rl_h5_check(h5, H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, values));
    rl_h5_release(h5, held);
}

hid_t rl_h5_open_dataset(rl_h5 *h5, const char *name, hsize_t size[2]) {
    const hid_t dataset = rl_h5_hold(h5, H5Dopen2(h5->file, name, H5P_DEFAULT));
    const int held = h5->held;
    shape_of(h5, dataset, size);
    rl_h5_release(h5, held);
    return dataset;
}
