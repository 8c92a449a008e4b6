/* Datasets of rows, of which each rank writes its own.
 *
 * The first rank sets aside one stretch of the file for a dataset. Each rank then writes its bytes
 * there itself, or relays them where the file system would not keep them apart. */
#ifndef RL_FORMATS_H5_ROWS_H
#define RL_FORMATS_H5_ROWS_H

#include "formats/h5.h"

typedef struct {
    uint64_t address; /* of the first row in the file */
    size_t row_size;
} rl_h5_rows;

/* A dataset of `rows` by `width` values of a native type, or of one dimension if the width is 1.
 * Every row must then be written. Collective. */
rl_h5_rows rl_h5_make_rows(rl_h5 *h5, const char *name, hid_t type, hsize_t rows, hsize_t width);

/* Every rank begins and ends, and between them puts any rows of any such datasets, in the type of
 * the dataset. Nothing else that is collective may come between. */
void rl_h5_begin_rows(rl_h5 *h5);
void rl_h5_put_rows(rl_h5 *h5, rl_h5_rows dataset, hsize_t first, hsize_t count,
                    const void *values);
void rl_h5_end_rows(rl_h5 *h5);

/* One rank's rows of a dataset. */
typedef struct {
    hsize_t first, count, total;
} rl_h5_share;

/* The share of a rank that has `count` rows, when ranks follow one another. Collective. */
rl_h5_share rl_h5_share_of(const rl_comm *comm, size_t count);

/* Makes a dataset and writes it whole. Collective. */
void rl_h5_write_rows(rl_h5 *h5, const char *name, hid_t type, rl_h5_share share, hsize_t width,
                      const void *values);

#endif
