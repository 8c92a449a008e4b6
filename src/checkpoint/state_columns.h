/* The members of a struct as the columns of a checkpoint's table. */
#ifndef RL_CHECKPOINT_STATE_COLUMNS_H
#define RL_CHECKPOINT_STATE_COLUMNS_H

#include "checkpoint/archive.h"

#include <stddef.h>

#define REALS(type, label, member)                                                                 \
    {                                                                                              \
        label, offsetof(type, member), RL_REAL_COLUMN, sizeof(((type *)0)->member) / RL_REAL_SIZE, \
            false                                                                                  \
    }
#define INTEGER(type, label, member)                                                               \
    { label, offsetof(type, member), RL_INTEGER_COLUMN, 1, false }

#endif
