/* Reading the plasma under a cell's kernel, and writing the cell's load back onto it. Both touch
 * this rank's own fluid nodes only. */
#ifndef RL_CELLS_STENCIL_KERNEL_H
#define RL_CELLS_STENCIL_KERNEL_H

#include "cells/coupling.h"
#include "cells/envelope.h"
#include "cells/row_table.h"
#include "lattice/field.h"

/* The largest semi-axis, in nodes, for which a stencil has room. */
enum { RL_LARGEST_SEMI_AXIS = 32 };

typedef struct {
    void (*gather)(const rl_row_table *rows, const rl_field *velocity, const rl_envelope *envelope,
                   rl_kernel_sums *sums);
    /* Adds occupancy, and force unless `reaction` is null, to the planes first <= z < end of
     * `load`. */
    void (*spread)(const rl_row_table *rows, const rl_field *load, const rl_envelope *envelope,
                   const rl_reaction *reaction, int first, int end);
} rl_stencil_kernels;

#endif
