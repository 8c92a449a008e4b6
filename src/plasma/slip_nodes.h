/* The nodes at modelled walls, laid out for slip_kernel.c. Lattice units. */
#ifndef RL_PLASMA_SLIP_NODES_H
#define RL_PLASMA_SLIP_NODES_H

#include "lattice/field.h"

/* The kernel takes RL_SLIP_BATCH nodes at once, few enough to stay in the innermost cache. */
enum { RL_SLIP_BLOCK = 16, RL_SLIP_BATCH = 4 * RL_SLIP_BLOCK };

/* Memory is asked for so many strips ahead, and each list has as many blank ones after its end. */
enum { RL_SLIP_LEAD = 32 };

/* With a bit for each direction in which a node's link meets the wall, this one says that slip may
 * carry no mass through those links. */
enum { RL_SLIP_TIGHT = 1 };

typedef struct {
    uint32_t links[RL_SLIP_BLOCK];
    float normal[3][RL_SLIP_BLOCK], spin[RL_SLIP_BLOCK],
        swirl[RL_SLIP_BLOCK];      /* as in rl_wall_side */
    float lever[3][RL_SLIP_BLOCK]; /* from a body's centre */
} rl_slip_block;

/* Consecutive nodes, whose links in one direction meet the wall. */
typedef struct {
    rl_node node, ahead;          /* the first, and its neighbour along the link */
    uint8_t direction, at, count; /* `at` is the place of that node in its batch */
} rl_slip_strip;

/* A link that is kept in the plasma's `walls`. */
typedef struct {
    rl_slip_strip strip;
    int link;
} rl_slip_kept;

/* Where each list ends. */
typedef struct {
    int rows, strips, singles, kept;
} rl_slip_batch;

/* Some nodes of one chunk, which all meet the vessel's wall, or all one body. */
typedef struct {
    RL_LIST(rl_slip_block) blocks;
    RL_LIST(rl_slip_batch) batches;
    RL_LIST(rl_slip_strip) rows, strips, singles; /* the first are of the nodes themselves */
    RL_LIST(rl_slip_kept) kept;
    size_t nodes;
} rl_slip_patch;

static inline void rl_slip_patch_free(rl_slip_patch *patch) {
    free(patch->blocks.items);
    free(patch->batches.items);
    free(patch->rows.items);
    free(patch->strips.items);
    free(patch->singles.items);
    free(patch->kept.items);
}

/* A node with links into the vessel's wall. */
typedef struct {
    rl_node node;
    float normal[3], swirl;
} rl_layer_node;

typedef struct {
    RL_LIST(rl_layer_node) nodes; /* in the order of storage */
    int *first_node;              /* of each run, and one past the last */
    rl_slip_patch *patches;       /* the same nodes, for each chunk */
} rl_wall_layers;

#endif
