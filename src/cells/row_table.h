/* This rank's fluid as a table over y and z, so that a vector of rows is looked up at once. */
#ifndef RL_CELLS_ROW_TABLE_H
#define RL_CELLS_ROW_TABLE_H

#include "lattice/lattice.h"

/* Layer k holds the kth stretch of fluid of each row, or an empty one: the nodes first <= x < end,
 * which are stored at base + x. Each plane is padded, so a vector may be read from any row. */
typedef struct {
    const rl_lattice *lattice;
    int32_t *first, *end, *base;
    int *first_layer; /* of each plane of the rank's box, and one past the last */
    size_t width;     /* of a layer */
} rl_row_table;

/* It must be freed in any case. */
rl_status rl_row_table_create(const rl_lattice *lattice, rl_row_table *table);
void rl_row_table_free(rl_row_table *table);

#endif
