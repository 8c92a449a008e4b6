/* One rank's part of the lattice, stored as runs of fluid nodes along x.
 *
 * Storage holds the rank's own nodes and one layer around them, whether that is solid, another
 * rank's or a periodic image. Each neighbour of a run is therefore contiguous too, and is looked
 * up once a run. Nodes are numbered in the order z, y, x. */
#ifndef RL_LATTICE_RUNS_H
#define RL_LATTICE_RUNS_H

#include "lattice/block_map.h"
#include "lattice/d3q19.h"

/* An index into this rank's storage. Counts over all ranks are int64_t. */
typedef int32_t rl_node;

enum {
    /* Unused nodes after each plane of z, so that a whole vector may be written from any node
       without touching another plane. */
    RL_PLANE_PADDING = 16,
    RL_CHUNK_NODES = 2048,
    /* These three must fit the bits of an rl_strip. */
    RL_LONGEST_RUN = 512,
    RL_LONGEST_STRIP = 16,
    RL_MOST_OPENINGS = 4000
};

typedef enum { RL_SOLID, RL_OWN, RL_GHOST } rl_node_kind;

typedef struct {
    int x, y, z, count;
    rl_node beside[3][3]; /* the node (x, y + j - 1, z + k - 1) is beside[k][j] */
    int first_strip;
    int16_t strips, open_strips; /* those into the wall, and after them those through openings */
} rl_run;

/* Consecutive nodes of a run whose links in one direction leave the vessel by the same way. */
typedef struct {
    int first_link;
    unsigned offset : 9, count : 5, direction : 5; /* the offset is in the run */
    int opening : 13;                              /* or RL_WALL */
} rl_strip;

/* A few thousand nodes: the unit of work for a thread, and of sums, which then do not depend on the
 * number of threads. */
typedef struct {
    int first_run, end_run;
} rl_chunk;

typedef struct {
    rl_comm comm;
    rl_grid grid;
    rl_partition partition;

    int low[3], high[3]; /* the box of this rank's blocks: low <= index < high */
    int *row_start;      /* the first run of each row of that box, and one past the last */
    RL_LIST(rl_run) runs;
    RL_LIST(rl_chunk) chunks;
    RL_LIST(rl_strip) strips;
    RL_LIST(float) wall_fraction; /* of each link, from its node to the wall */
    uint8_t *kind;                /* an rl_node_kind for each stored node */
    /* For each stored node that is this rank's, bit q says that the surface crosses link q although
     * there is fluid at its other end. Null if no rank has such a link. */
    uint32_t *thin_walls;
    /* For each opening, how many of this rank's links through it end in fluid, and so are wall. */
    int64_t *blocked_links;
    rl_node own_nodes, stored_nodes;
    size_t stride; /* between the components of a field */
} rl_lattice;

/* A few cache lines past a multiple of a page spreads a field's components over the cache's sets.
 */
static inline size_t rl_padded_stride(size_t nodes) {
    const size_t page = 4096 / sizeof(float), line = 64 / sizeof(float);
    return (nodes / page + 1) * page + 3 * line;
}

static inline rl_node rl_run_start(const rl_run *run) {
    return run->beside[1][1];
}

static inline rl_vec3 rl_run_point(const rl_run *run, int offset) {
    return rl_vec(run->x + offset, run->y, run->z);
}

/* The neighbour of the run's first node in direction q. */
static inline rl_node rl_run_neighbour(const rl_run *run, int q) {
    return run->beside[rl_c[q][2] + 1][rl_c[q][1] + 1] + rl_c[q][0];
}

static inline bool rl_lattice_is_thin_wall(const rl_lattice *lattice, rl_node node, int q) {
    return lattice->thin_walls && lattice->thin_walls[node] >> q & 1;
}

/* Whether link q of node i of a run leaves the vessel. */
static inline bool rl_lattice_is_cut(const rl_lattice *lattice, const rl_run *run, int i, int q) {
    return lattice->kind[rl_run_neighbour(run, q) + i] == RL_SOLID ||
           rl_lattice_is_thin_wall(lattice, rl_run_start(run) + i, q);
}

/* Sets [*first, *end) to this rank's runs in a row, which may lie anywhere. */
static inline void rl_lattice_row(const rl_lattice *lattice, int y, int z, const rl_run **first,
                                  const rl_run **end) {
    *first = *end = lattice->runs.items;
    if (y < lattice->low[1] || y >= lattice->high[1] || z < lattice->low[2] ||
        z >= lattice->high[2])
        return;
    const int row =
        (z - lattice->low[2]) * (lattice->high[1] - lattice->low[1]) + y - lattice->low[1];
    *first += lattice->row_start[row];
    *end += lattice->row_start[row + 1];
}

/* The storage index of one of this rank's own nodes, or -1. */
rl_node rl_lattice_find(const rl_lattice *lattice, int x, int y, int z);

/* The rank that owns what is at these lattice coordinates, or RL_NO_OWNER. */
int rl_lattice_owner_at(const rl_lattice *lattice, rl_vec3 position);

/* The chunk that holds one of this rank's own nodes. */
int rl_lattice_chunk_of(const rl_lattice *lattice, rl_node node);

/* A number for a node that is the same on any number of ranks. */
static inline uint64_t rl_lattice_node_id(const rl_lattice *lattice, const rl_run *run,
                                          int offset) {
    const int *size = lattice->grid.size;
    return ((uint64_t)run->z * (uint64_t)size[1] + (uint64_t)run->y) * (uint64_t)size[0] +
           (uint64_t)(run->x + offset);
}

#endif
