/* What a table of keys says of each key, and the values that a key can hold. */
#ifndef RL_CASE_KEY_TYPES_H
#define RL_CASE_KEY_TYPES_H

#include "base/format.h"
#include "formats/document.h"
#include "formats/quantity.h"

/* A stretch of simulated time, given in seconds or in steps. The other is NaN. */
typedef struct {
    double seconds, steps;
} rl_period;

/* A constant, or the file of a waveform with what the case says of it. */
typedef struct {
    double value;
    rl_path file;
    size_t folder_length; /* of what was put before the file's name as the case has it */
    rl_label unit, time_unit, column, time_column, id;
    double scale;
} rl_signal;

/* A list of sections, read into an array that its reader frees. */
typedef struct {
    void *items;
    size_t count;
} rl_item_list;

enum { RL_LONGEST_LIST = 4000, RL_MOST_VALUES = 8 };

/* The comments give the member's type. Where a key is absent and has no default, numbers are NaN,
 * an int is -1, and the rest are empty. */
typedef enum {
    RL_KEY_SECTION,  /* int: 1 if it is there */
    RL_KEY_LIST,     /* rl_item_list */
    RL_KEY_NUMBER,   /* double; in SI if it has a dimension */
    RL_KEY_WHOLE,    /* double */
    RL_KEY_FRACTION, /* double, from 0.35 or 35 % */
    RL_KEY_VECTOR,   /* rl_vec3 */
    RL_KEY_PERIOD,   /* rl_period */
    RL_KEY_CHOICE,   /* int: an index into `words` */
    RL_KEY_SWITCH,   /* int */
    RL_KEY_NAME,     /* rl_label */
    RL_KEY_UNIT,     /* rl_label: the text of a unit of its dimension */
    RL_KEY_SIGNAL,   /* rl_signal */
    RL_KEY_PATH,     /* rl_path */
    RL_KEY_PATHS     /* rl_item_list of rl_path, from one path or a list of them */
} rl_key_type;

enum {
    RL_POSITIVE = 1,
    RL_NOT_NEGATIVE = 2,
    RL_REQUIRED = 4,
    RL_MAY_BE_AUTO = 8,    /* "auto" stands for absent */
    RL_OFF_IS_ONE = 16,    /* "off" stands for 1 */
    RL_BARE_UNIT = 32,     /* "mm" stands for "1 mm" */
    RL_OFF_IF_ABSENT = 64, /* a section whose defaults do not apply unless it is there */
    RL_MAY_CHANGE = 128,   /* between a checkpoint and its resumption */
    RL_OFF_IS_ZERO = 256,  /* "off" stands for 0 */
    RL_SEVERAL = 512       /* one value or a list, in an array that an absent value ends */
};

typedef struct rl_key {
    const char *name; /* null ends a table */
    rl_key_type type;
    size_t offset;
    int flags;
    const rl_dimension *dimension;
    const char *fallback;     /* the default, as a user would write it */
    const char *const *words; /* of a choice */
    /* Of a section, with offsets in the same struct; or of a list's items. */
    const struct rl_key *keys;
    size_t item_size;
} rl_key;

static inline size_t rl_value_size(const rl_key *key) {
    return key->type == RL_KEY_CHOICE ? sizeof(int) : sizeof(double);
}

#endif
