/* One HDF5 file, with the bookkeeping of its handles and failures.
 *
 * Only the first rank writes through HDF5, and without MPI-IO. Parallel HDF5 fills every chunk of
 * a compressed dataset, and hangs or crashes when ranks write unlike shares of one; MPI-IO reads
 * meanings into a file's name, and hides why a write failed. The other ranks make the same calls,
 * which do nothing there, and bring their values by formats/h5_rows.h or by the relay.
 *
 * A failure is remembered and the calls go on, so that ranks stay in step through collective
 * calls; it surfaces when the file is finished. */
#ifndef RL_FORMATS_H5_H
#define RL_FORMATS_H5_H

#include "base/file.h"
#include "formats/relay.h"

#include <hdf5.h>
#include <stdbool.h>

enum { RL_MOST_HANDLES = 64, RL_CAUSE_SIZE = 256 };

typedef struct {
    rl_comm comm;
    rl_path path;
    hid_t file;
    hid_t handles[RL_MOST_HANDLES];
    int held;
    bool failed;
    char cause[RL_CAUSE_SIZE]; /* of the first failure; if empty, the error message gives it */
    H5E_auto2_t printer;       /* the caller's, which is silenced while the file is open */
    void *printer_data;

    bool passive;   /* another rank makes the calls to HDF5 */
    bool shared;    /* every rank may write its own bytes of the file */
    int descriptor; /* for those bytes, or -1 */
    rl_relay relay;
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
void rl_h5_fail(rl_h5 *h5, const char *cause);

/* These do nothing on a passive rank. */
hid_t rl_h5_group(rl_h5 *h5, hid_t parent, const char *name);
hid_t rl_h5_object(rl_h5 *h5, const char *name);
void rl_h5_attribute(rl_h5 *h5, hid_t object, const char *name, hid_t type, const void *values,
                     hsize_t count);
void rl_h5_text_attribute(rl_h5 *h5, hid_t object, const char *name, const char *text);

/* Makes a dataset, and the groups on the way to it. Not for a passive rank. */
hid_t rl_h5_dataset(rl_h5 *h5, const char *name, hid_t type, int dimensions, const hsize_t *shape,
                    hid_t layout);

/* Opens a dataset of one or two dimensions, and gives its rows and width. */
hid_t rl_h5_open_dataset(rl_h5 *h5, const char *name, hsize_t size[2]);

/* Reads whole rows of such a dataset. */
void rl_h5_read_rows(rl_h5 *h5, hid_t dataset, hid_t type, hsize_t first, hsize_t count,
                     void *values);

#endif
