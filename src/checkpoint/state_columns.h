/* The members of a struct as the columns of a checkpoint's table. */
#ifndef RL_CHECKPOINT_STATE_COLUMNS_H
#define RL_CHECKPOINT_STATE_COLUMNS_H

#include "checkpoint/archive.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define REALS(type, label, member)                                                                 \
    {                                                                                              \
        label, offsetof(type, member), RL_REAL_COLUMN, sizeof(((type *)0)->member) / RL_REAL_SIZE, \
            false                                                                                  \
    }
#define INTEGER(type, label, member)                                                               \
    { label, offsetof(type, member), RL_INTEGER_COLUMN, 1, false }
/* Those that earlier checkpoints lack. */
#define LATER_INTEGER(type, label, member)                                                         \
    { label, offsetof(type, member), RL_INTEGER_COLUMN, 1, true }

#define LATER_REALS(type, label, member)                                                           \
    {                                                                                              \
        label, offsetof(type, member), RL_REAL_COLUMN, sizeof(((type *)0)->member) / RL_REAL_SIZE, \
            true                                                                                   \
    }

/* Whether a checkpoint that is being loaded has no such part or column. */
static inline bool rl_archive_lacks(const rl_archive *archive, const char *name) {
    return archive->mode == RL_LOAD && H5Lexists(archive->h5.file, name, H5P_DEFAULT) <= 0;
}

/* A list that loading replaces. Any rank may hold any of its rows. */
#define RL_TRANSFER_LIST(archive, table, list)                                                     \
    rl_transfer_list(archive, table, &(list).items, &(list).count, &(list).capacity)

static inline rl_status rl_transfer_list(rl_archive *archive, const rl_table *table, void *items,
                                         size_t *count, size_t *capacity) {
    void *rows;
    memcpy(&rows, items, sizeof rows);
    if (archive->mode == RL_LOAD) {
        free(rows);
        *capacity = 0;
    }
    const rl_status status = rl_archive_table(archive, table, &rows, count);
    memcpy(items, &rows, sizeof rows);
    return status;
}

#endif
