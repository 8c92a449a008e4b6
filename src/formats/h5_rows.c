#include "formats/h5_rows.h"

#include "formats/shared_file.h"

#include <errno.h>
#include <string.h>

static const uint64_t NOWHERE = UINT64_MAX;

static uint64_t set_aside(rl_h5 *h5, const char *name, hid_t type, hsize_t rows, hsize_t width) {
    const int held = h5->held;
    const hid_t layout = rl_h5_hold(h5, H5Pcreate(H5P_DATASET_CREATE));
    rl_h5_check(h5, H5Pset_layout(layout, H5D_CONTIGUOUS));
    rl_h5_check(h5, H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY));
    rl_h5_check(h5, H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
    const haddr_t address = H5Dget_offset(
        rl_h5_dataset(h5, name, type, width == 1 ? 1 : 2, (hsize_t[]){rows, width}, layout));
    rl_h5_check(h5, address == HADDR_UNDEF && rows * width > 0 ? -1 : 0);
    rl_h5_release(h5, held);
    return h5->failed ? NOWHERE : address;
}

rl_h5_rows rl_h5_make_rows(rl_h5 *h5, const char *name, hid_t type, hsize_t rows, hsize_t width) {
    rl_h5_rows dataset = {.row_size = width * H5Tget_size(type)};
    if (!h5->passive)
        dataset.address = set_aside(h5, name, type, rows, width);
    MPI_Bcast(&dataset.address, 1, MPI_UINT64_T, 0, h5->comm.mpi);
    return dataset;
}

static void write_bytes(void *file, uint64_t address, const void *data, size_t size) {
    rl_h5 *h5 = file;
    if (!h5->failed && !rl_shared_file_write(h5->descriptor, address, data, size))
        rl_h5_fail(h5, strerror(errno));
}

void rl_h5_begin_rows(rl_h5 *h5) {
    if (!h5->shared)
        rl_relay_begin(&h5->relay, write_bytes, h5);
}

void rl_h5_put_rows(rl_h5 *h5, rl_h5_rows dataset, hsize_t first, hsize_t count,
                    const void *values) {
    if (dataset.address == NOWHERE)
        return;
    const uint64_t address = dataset.address + first * dataset.row_size;
    const size_t size = count * dataset.row_size;
    if (h5->shared) {
        write_bytes(h5, address, values, size);
        return;
    }
    for (size_t done = 0; done < size; done += RL_LARGEST_PARCEL)
        rl_relay_send(&h5->relay, address + done, (const char *)values + done,
                      size - done < RL_LARGEST_PARCEL ? size - done : RL_LARGEST_PARCEL);
}

void rl_h5_end_rows(rl_h5 *h5) {
    if (!h5->shared)
        rl_relay_end(&h5->relay);
}

rl_h5_share rl_h5_share_of(const rl_comm *comm, size_t count) {
    rl_h5_share share = {.count = count};
    share.first = (hsize_t)rl_comm_offset(comm, (int64_t)count);
    share.total = (hsize_t)rl_comm_total(comm, (int64_t)count);
    return share;
}

void rl_h5_write_rows(rl_h5 *h5, const char *name, hid_t type, rl_h5_share share, hsize_t width,
                      const void *values) {
    const rl_h5_rows dataset = rl_h5_make_rows(h5, name, type, share.total, width);
    rl_h5_begin_rows(h5);
    rl_h5_put_rows(h5, dataset, share.first, share.count, values);
    rl_h5_end_rows(h5);
}
