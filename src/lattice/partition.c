#include "lattice/partition.h"

#include <limits.h>
#include <metis.h>

/* Blocks are halved from their largest size, which is longer along the runs, until each rank has
 * enough of them for an even share. */
enum { LONGEST_BLOCK = 32, WIDEST_BLOCK = 16, SMALLEST_BLOCK = 4, BLOCKS_PER_RANK = 64 };

/* METIS tries several cuts and keeps the best, but fewer on a graph that takes it long. */
enum { LARGE_GRAPH = 50000, TRIALS = 8, FEWER_TRIALS = 2 };

/* In thousandths: the imbalance allowed at each halving. Over many ranks it adds up more often. */
enum { MANY_RANKS = 8, IMBALANCE = 10, LESSER_IMBALANCE = 3 };

enum { NEIGHBOURS = 6 };

/* A cut across x breaks the runs and scatters the halo in memory, so it costs more than its area.
 */
static const int CUT_COST[3] = {3, 1, 1};

static void choose_blocks(const rl_grid *grid, double nodes, int ranks, rl_partition *p) {
    int *size = p->block_size;
    size[0] = LONGEST_BLOCK;
    size[1] = size[2] = WIDEST_BLOCK;
    while (ranks > 1 && size[0] > SMALLEST_BLOCK &&
           nodes < (double)BLOCKS_PER_RANK * ranks * size[0] * size[1] * size[2]) {
        if (size[2] > SMALLEST_BLOCK && size[2] >= size[1])
            size[2] /= 2;
        else if (size[1] > SMALLEST_BLOCK)
            size[1] /= 2;
        else
            size[0] /= 2;
    }
    for (int k = 0; k < 3; k++) {
        size[k] = rl_imin(size[k], grid->size[k]);
        p->blocks[k] = (grid->size[k] + size[k] - 1) / size[k];
    }
}

typedef struct {
    idx_t vertices, *weight, *first_edge, *edge_end, *edge_weight;
    double weight_scale;
} graph;

/* On entry p->owner numbers the blocks that hold fluid. */
static void connect_block(const rl_partition *p, const rl_grid *grid, size_t block, graph *g) {
    const idx_t vertex = p->owner[block];
    idx_t edges = g->first_edge[vertex];
    for (int face = 0; face < NEIGHBOURS; face++) {
        const int axis = face / 2;
        int offset[3] = {0};
        offset[axis] = face % 2 ? -1 : 1;
        const ptrdiff_t beside = rl_partition_fluid_beside(p, grid, block, offset);
        if (beside < 0 || (size_t)beside == block)
            continue;
        if (edges == g->first_edge[vertex] || g->edge_end[edges - 1] != p->owner[beside])
            g->edge_end[edges++] = p->owner[beside];
        g->edge_weight[edges - 1] +=
            1 + (idx_t)(CUT_COST[axis] * rl_partition_contact(p, block, (size_t)beside, axis) / 4);
    }
    g->first_edge[vertex + 1] = edges;
    g->weight[vertex] = 1 + (idx_t)(p->work[block] * g->weight_scale);
}

static rl_status share_out(const rl_grid *grid, int ranks, rl_partition *p) {
    const size_t blocks = rl_partition_block_count(p);
    graph g = {0};
    for (size_t b = 0; b < blocks; b++)
        if (p->fluid[b] == 0)
            p->owner[b] = RL_NO_OWNER;
        else
            p->owner[b] = ranks == 1 ? 0 : g.vertices++;
    if (ranks == 1 || g.vertices <= ranks)
        return RL_OK;

    double work = 0;
    for (size_t b = 0; b < blocks; b++)
        work += p->work[b];
    g.weight_scale = rl_min(INT_MAX / (4 * work), 1); /* METIS sums the weights in 32 bits */
    const size_t n = (size_t)g.vertices;
    RL_SCOPED idx_t *memory = NULL;
    RL_TRY(RL_NEW(memory, (3 + 2 * NEIGHBOURS) * n + 1));
    idx_t *part = memory;
    g.weight = part + n;
    g.edge_end = g.weight + n;
    g.edge_weight = g.edge_end + NEIGHBOURS * n;
    g.first_edge = g.edge_weight + NEIGHBOURS * n;
    for (size_t b = 0; b < blocks; b++)
        if (p->fluid[b] > 0)
            connect_block(p, grid, b, &g);

    idx_t options[METIS_NOPTIONS], constraints = 1, parts = ranks, cut;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_NCUTS] = n < LARGE_GRAPH ? TRIALS : FEWER_TRIALS;
    options[METIS_OPTION_UFACTOR] = ranks > MANY_RANKS ? LESSER_IMBALANCE : IMBALANCE;
    if (METIS_PartGraphRecursive(&g.vertices, &constraints, g.first_edge, g.edge_end, g.weight,
                                 NULL, g.edge_weight, &parts, NULL, NULL, options, &cut,
                                 part) != METIS_OK)
        return RL_ERROR(RL_FAILED, "METIS could not divide the lattice among %d ranks", ranks);
    for (size_t b = 0; b < blocks; b++)
        if (p->fluid[b] > 0)
            p->owner[b] = part[p->owner[b]];
    return RL_OK;
}

static void adopt_empty_blocks(const rl_grid *grid, rl_partition *p) {
    for (size_t b = 0; b < rl_partition_block_count(p); b++)
        for (int n = 0; n < 27 && p->owner[b] == RL_NO_OWNER; n++) {
            const ptrdiff_t beside =
                rl_partition_fluid_beside(p, grid, b, (int[]){n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1});
            if (beside >= 0)
                p->owner[b] = p->owner[beside];
        }
}

rl_status rl_partition_create(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                              const rl_workload *workload, int parts, rl_partition *p) {
    *p = (rl_partition){0};
    choose_blocks(grid, geometry->survey.volume / rl_cube(grid->spacing), parts, p);
    RL_TRY(rl_census_take(comm, geometry, grid, parts > 1 ? workload : NULL, p));
    RL_TRY(rl_agree(comm, comm->rank == 0 ? share_out(grid, parts, p) : RL_OK));
    MPI_Bcast(p->owner, (int)rl_partition_block_count(p), MPI_INT, 0, comm->mpi);
    adopt_empty_blocks(grid, p);
    return RL_OK;
}

void rl_partition_free(rl_partition *partition) {
    free(partition->fluid);
    free(partition->work);
    free(partition->wall);
    free(partition->owner);
    *partition = (rl_partition){0};
}
