#include "checkpoint/archive.h"

#include "base/random.h"
#include "formats/h5_rows.h"

#include <string.h>

enum { MOST_COLUMNS = 32 };

rl_status rl_archive_seal(rl_archive *archive, const char *name, uint64_t own_hash) {
    rl_h5 *h5 = &archive->h5;
    const uint64_t hash = rl_comm_total_hash(&archive->comm, own_hash);
    archive->checksum = rl_hash(archive->checksum, hash);
    if (archive->mode == RL_HASH)
        return RL_OK;
    const int held = h5->held;
    const hid_t group = rl_h5_object(h5, name);
    uint64_t stored = hash;
    if (archive->mode == RL_SAVE) {
        rl_h5_attribute(h5, group, "checksum", H5T_NATIVE_UINT64, &hash, 1);
    } else {
        const hid_t attribute = rl_h5_hold(h5, H5Aopen(group, "checksum", H5P_DEFAULT));
        const bool single =
            H5Sget_simple_extent_npoints(rl_h5_hold(h5, H5Aget_space(attribute))) == 1;
        rl_h5_check(h5, single ? H5Aread(attribute, H5T_NATIVE_UINT64, &stored) : -1);
    }
    rl_h5_release(h5, held);
    if (archive->mode == RL_SAVE)
        return RL_OK;
    return rl_agree(&archive->comm,
                    h5->failed ? RL_ERROR(RL_FAILED, "its part \"%s\" cannot be read", name)
                    : stored != hash
                        ? RL_ERROR(RL_FAILED, "its part \"%s\" fails its checksum", name)
                        : RL_OK);
}

static size_t value_size(const rl_column *column) {
    return column->type == RL_BYTE_COLUMN ? 1 : sizeof(double);
}

static hid_t value_type(const rl_column *column) {
    return column->type == RL_BYTE_COLUMN   ? H5T_NATIVE_UINT8
           : column->type == RL_REAL_COLUMN ? H5T_NATIVE_DOUBLE
                                            : H5T_NATIVE_INT64;
}

static void copy_column(char *to, size_t to_stride, const char *from, size_t from_stride,
                        size_t count, size_t size) {
    for (size_t i = 0; i < count; i++)
        memcpy(to + i * to_stride, from + i * from_stride, size);
}

static rl_status save_table(rl_archive *archive, const rl_table *table, const char *rows,
                            size_t count) {
    rl_h5 *h5 = &archive->h5;
    RL_SCOPED char *packed = rl_allocate(count, table->row_size);
    RL_TRY(rl_agree(&archive->comm, packed ? RL_OK : RL_FAILED));
    const rl_h5_share share = rl_h5_share_of(&archive->comm, count);
    for (const rl_column *column = table->columns; column->name; column++) {
        const size_t size = column->width * value_size(column);
        if (count > 0)
            copy_column(packed, size, rows + column->offset, table->row_size, count, size);
        rl_h5_write_rows(h5, rl_path_format("%s/%s", table->name, column->name).text,
                         value_type(column), share, column->width, packed);
    }
    return RL_OK;
}

/* Sets each of `widths` to what the file holds of that column. */
static rl_status load_table(rl_archive *archive, const rl_table *table, char **rows, size_t *count,
                            size_t *widths) {
    rl_h5 *h5 = &archive->h5;
    const hsize_t share = table->distributed ? (hsize_t)archive->comm.rank : 0,
                  shares = table->distributed ? (hsize_t)archive->comm.size : 1;
    RL_SCOPED char *packed = NULL;
    hsize_t file_size = 0;
    rl_h5_check(h5, H5Fget_filesize(h5->file, &file_size));
    for (const rl_column *column = table->columns; column->name && !h5->failed;
         column++, widths++) {
        const rl_path name = rl_path_format("%s/%s", table->name, column->name);
        *widths = 0;
        if (column->optional && H5Lexists(h5->file, name.text, H5P_DEFAULT) == 0)
            continue;
        const int held = h5->held;
        hsize_t size[2];
        const hid_t dataset = rl_h5_open_dataset(h5, name.text, size);
        const hsize_t first = size[0] * share / shares,
                      own = size[0] * (share + 1) / shares - first;
        if (h5->failed || size[0] > file_size || size[1] > column->width ||
            (*rows && own != *count)) {
            h5->failed = true;
            break;
        }
        if (!*rows) {
            *count = own;
            *rows = rl_allocate(own + 1, table->row_size); /* a text gets its terminator */
            packed = rl_allocate(own, table->row_size);
            if (!*rows || !packed)
                return RL_FAILED;
        }
        *widths = size[1];
        rl_h5_read_rows(h5, dataset, value_type(column), first, own, packed);
        copy_column(*rows + column->offset, table->row_size, packed, size[1] * value_size(column),
                    own, size[1] * value_size(column));
        rl_h5_release(h5, held);
    }
    return RL_OK;
}

rl_status rl_archive_table(rl_archive *archive, const rl_table *table, void **rows, size_t *count) {
    size_t widths[MOST_COLUMNS] = {0};
    for (size_t c = 0; table->columns[c].name; c++)
        widths[c] = table->columns[c].width;
    if (archive->mode == RL_LOAD) {
        char *loaded = NULL;
        *count = 0;
        const rl_status status = load_table(archive, table, &loaded, count, widths);
        *rows = loaded;
        RL_TRY(rl_agree(&archive->comm, status));
    }
    const size_t own = table->distributed || archive->comm.rank == 0 ? *count : 0;
    if (archive->mode == RL_SAVE)
        RL_TRY(save_table(archive, table, *rows, own));
    uint64_t sum = 0;
    for (size_t i = 0; i < own; i++) {
        uint64_t hash = table->distributed ? 0 : rl_hash(0, i);
        for (size_t c = 0; table->columns[c].name; c++)
            hash = rl_hash_bytes(
                hash, (const char *)*rows + i * table->row_size + table->columns[c].offset,
                widths[c] * value_size(&table->columns[c]));
        sum += hash;
    }
    archive->bytes += (double)rl_comm_total(&archive->comm, (int64_t)(own * table->row_size));
    return rl_archive_seal(archive, table->name, sum);
}

rl_status rl_archive_array(rl_archive *archive, const rl_table *table, void *rows, size_t count) {
    size_t found = count;
    if (archive->mode != RL_LOAD)
        return rl_archive_table(archive, table, &rows, &found);
    RL_SCOPED void *loaded = NULL;
    RL_TRY(rl_archive_table(archive, table, &loaded, &found));
    if (found != count)
        return RL_ERROR(RL_FAILED, "its part \"%s\" has %zu rows, not %zu", table->name, found,
                        count);
    for (const rl_column *column = table->columns; column->name; column++)
        copy_column((char *)rows + column->offset, table->row_size,
                    (const char *)loaded + column->offset, table->row_size, count,
                    column->width * value_size(column));
    return RL_OK;
}
