/* What the readers of velocity fields share: which array is wanted, and how large it may be. */
#ifndef RL_IMPORTED_FIELD_ARRAYS_H
#define RL_IMPORTED_FIELD_ARRAYS_H

#include "base/format.h"
#include "base/notes.h"
#include "imported/volume_mesh.h"

typedef enum { RL_AT_EITHER = -1, RL_AT_POINTS, RL_AT_CELLS } rl_data_place;

typedef struct {
    const char *array; /* empty to choose */
    rl_data_place place;
    rl_notes *notes;
} rl_velocity_wanted;

typedef struct {
    rl_label name;
    bool at_cells;
    size_t components;
} rl_field_array;

typedef RL_LIST(rl_field_array) rl_field_arrays;

/* Of two with the same name, that of the cells: a solver that writes both has worked out the other
 * from it. */
rl_status rl_velocity_choose(const rl_field_arrays *arrays, const rl_velocity_wanted *wanted,
                             rl_field_array *chosen);

/* The name of an array in that place which is zero outside the fluid, or null. */
const char *rl_mask_choose(const rl_field_arrays *arrays, bool at_cells);

/* Refuses so many numbers if this machine could not work with them. */
rl_status rl_field_check_size(double numbers);

/* Numbers as a file has them, borrowed. An array that is absent has none. */
typedef struct {
    const double *items;
    size_t count;
} rl_values;

/* Larger ones are damage. */
static const double RL_LARGEST_FIELD_VALUE = 1e30;

static inline rl_vec3 rl_values_vector(rl_values values, size_t index) {
    return rl_vec(values.items[3 * index], values.items[3 * index + 1],
                  values.items[3 * index + 2]);
}

#endif
