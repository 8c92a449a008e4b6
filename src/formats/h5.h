/* One HDF5 file, with the bookkeeping of its handles and failures.
 *
 * A failure is remembered and the calls go on, so that ranks stay in step through collective
 * calls; it surfaces when the file is finished. */
#ifndef RL_FORMATS_H5_H
#define RL_FORMATS_H5_H

#include "base/comm.h"
#include "base/file.h"

#include <hdf5.h>
#include <stdbool.h>

enum { RL_MOST_HANDLES = 64 };

typedef struct {
    rl_comm comm;
    rl_path path;
    hid_t file, transfer;
    hid_t handles[RL_MOST_HANDLES];
    int held;
    bool failed;
    H5E_auto2_t printer; /* the caller's, which is silenced while the file is open */
    void *printer_data;
} rl_h5;

/* Begins a file that all ranks write, under its temporary name, if the disk has room for `bytes`.
 * Collective. */
rl_status rl_h5_create(const rl_comm *comm, const char *path, double bytes, rl_h5 *h5);

/* Closes the file, which keeps its temporary name until rl_file_commit. Collective. */
rl_status rl_h5_finish(rl_h5 *h5);

/* Opens a file that each rank reads on its own. It must be closed even if this fails. */
void rl_h5_open(const rl_comm *comm, const char *path, rl_h5 *h5);
void rl_h5_close(rl_h5 *h5);

/* Takes charge of a handle, until rl_h5_release goes back to an earlier value of `held`. */
hid_t rl_h5_hold(rl_h5 *h5, hid_t handle);
void rl_h5_release(rl_h5 *h5, int held);
void rl_h5_check(rl_h5 *h5, herr_t result);

hid_t rl_h5_group(rl_h5 *h5, hid_t parent, const char *name);
void rl_h5_attribute(rl_h5 *h5, hid_t object, const char *name, hid_t type, const void *values,
                     hsize_t count);
void rl_h5_text_attribute(rl_h5 *h5, hid_t object, const char *name, const char *text);

/* A dataset of `rows` by `width`, or of one dimension if the width is 1. Makes the groups on the
 * way to it. Collective. */
hid_t rl_h5_dataset(rl_h5 *h5, hid_t parent, const char *name, hid_t type, hsize_t rows,
                    hsize_t width);

/* Writes or reads whole rows of such a dataset. Not collective. */
void rl_h5_write_rows(rl_h5 *h5, hid_t dataset, hid_t type, hsize_t first, hsize_t count,
                      const void *values);
void rl_h5_read_rows(rl_h5 *h5, hid_t dataset, hid_t type, hsize_t first, hsize_t count,
                     void *values);

/* Opens such a dataset, and gives its rows and width. */
hid_t rl_h5_open_dataset(rl_h5 *h5, const char *name, hsize_t size[2]);

#endif
