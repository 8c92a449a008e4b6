#include "lattice/census.h"

#include "lattice/d3q19.h"

#include <limits.h>

/* In updates of a node: a face on the wall has about four links, and one across x ends a run too.
 */
static const double FACE_COST = 4;

/* A smooth wall has this many faces of nodes for each unit of its area. */
static const double FACES_AN_AREA = 1.5;

static void add_span(const rl_partition *p, int first, int last, int y, int z, int *counts) {
    const int *size = p->block_size;
    for (int x = first, end; x < last; x = end) {
        end = rl_imin((x / size[0] + 1) * size[0], last);
        counts[rl_partition_block(p, x / size[0], y / size[1], z / size[2])] += end - x;
    }
}

/* Adds the nodes of `row` that `beside` lacks. */
static void add_uncovered(const rl_partition *p, const rl_row *row, const rl_row *beside, int y,
                          int z) {
    for (size_t s = 0; s < row->spans.count; s++) {
        int x = row->spans.items[s].first;
        for (size_t b = 0; b < beside->spans.count; b++) {
            add_span(p, x, rl_imin(beside->spans.items[b].first, row->spans.items[s].end), y, z,
                     p->wall);
            x = rl_imax(x, beside->spans.items[b].end);
        }
        add_span(p, x, row->spans.items[s].end, y, z, p->wall);
    }
}

static rl_status count_wall(const rl_geometry *geometry, const rl_grid *grid, const rl_row *row,
                            int y, int z, const rl_partition *p) {
    for (const rl_span *span = row->spans.items; span < row->spans.items + row->spans.count;
         span++) {
        if (!grid->periodic[0] || span->first > 0)
            add_span(p, span->first, span->first + 1, y, z, p->wall);
        if (!grid->periodic[0] || span->end < grid->size[0])
            add_span(p, span->end - 1, span->end, y, z, p->wall);
    }
    RL_SCOPED_ROW rl_row beside = {0};
    for (int q = 3; q <= 6; q++) {
        RL_TRY(rl_grid_row(grid, geometry, y + rl_c[q][1], z + rl_c[q][2], &beside));
        add_uncovered(p, row, &beside, y, z);
    }
    return RL_OK;
}

static rl_status count_layer(const rl_geometry *geometry, const rl_grid *grid, int layer,
                             const rl_partition *p) {
    RL_SCOPED_ROW rl_row row = {0};
    const int depth = p->block_size[2];
    for (int z = layer * depth; z < rl_imin((layer + 1) * depth, grid->size[2]); z++)
        for (int y = 0; y < grid->size[1]; y++) {
            RL_TRY(rl_grid_row(grid, geometry, y, z, &row));
            for (size_t s = 0; s < row.spans.count; s++)
                add_span(p, row.spans.items[s].first, row.spans.items[s].end, y, z, p->fluid);
            if (p->wall && row.spans.count > 0)
                RL_TRY(count_wall(geometry, grid, &row, y, z, p));
        }
    return RL_OK;
}

static rl_status count_own_layers(const rl_comm *comm, const rl_geometry *geometry,
                                  const rl_grid *grid, bool weighed, rl_partition *p) {
    const size_t blocks = rl_partition_block_count(p);
    if (blocks > INT_MAX)
        return RL_ERROR(RL_BAD_INPUT,
                        "the vessel's box is too large for this spacing: use a coarser one");
    RL_TRY(RL_NEW(p->fluid, blocks));
    RL_TRY(RL_NEW(p->owner, blocks));
    if (weighed) {
        RL_TRY(RL_NEW(p->wall, blocks));
        RL_TRY(RL_NEW(p->work, blocks));
    }
    int failures = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : failures)
    for (int layer = comm->rank; layer < p->blocks[2]; layer += comm->size)
        failures += count_layer(geometry, grid, layer, p) != RL_OK;
    return failures ? RL_ERROR(RL_FAILED, "out of memory while finding the fluid nodes") : RL_OK;
}

static double room_in(const rl_partition *p, size_t block, const rl_workload *workload) {
    return rl_max(p->fluid[block] - workload->clearance * p->wall[block] / FACES_AN_AREA, 0);
}

static void weigh(const rl_grid *grid, const rl_workload *workload, rl_partition *p) {
    const size_t blocks = rl_partition_block_count(p);
    double room = 0;
    for (size_t b = 0; b < blocks; b++)
        room += room_in(p, b, workload);
    const double per_room =
        workload->centres || room == 0 ? 0 : workload->cell_cost * (double)workload->count / room;
    for (size_t b = 0; b < blocks; b++)
        p->work[b] =
            (float)(p->fluid[b] + FACE_COST * p->wall[b] + per_room * room_in(p, b, workload));
    for (size_t i = 0; workload->centres && i < workload->count; i++) {
        const rl_vec3 *centre =
            (const rl_vec3 *)((const char *)workload->centres + i * workload->stride);
        const rl_vec3 at = rl_grid_wrap_point(grid, rl_grid_coordinates(grid, *centre));
        int block[3];
        for (int k = 0; k < 3; k++)
            block[k] = (int)rl_clamp(at.at[k] + 0.5, 0, grid->size[k] - 1) / p->block_size[k];
        p->work[rl_partition_block(p, block[0], block[1], block[2])] += (float)workload->cell_cost;
    }
}

rl_status rl_census_take(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                         const rl_workload *workload, rl_partition *p) {
    RL_TRY(rl_agree(comm, count_own_layers(comm, geometry, grid, workload != NULL, p)));
    const int blocks = (int)rl_partition_block_count(p);
    MPI_Allreduce(MPI_IN_PLACE, p->fluid, blocks, MPI_INT, MPI_SUM, comm->mpi);
    for (int b = 0; b < blocks; b++)
        p->fluid_nodes += p->fluid[b];
    if (p->fluid_nodes == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "no lattice node lies inside the vessel: use a finer lattice.spacing");
    if (workload) {
        MPI_Allreduce(MPI_IN_PLACE, p->wall, blocks, MPI_INT, MPI_SUM, comm->mpi);
        weigh(grid, workload, p);
    }
    return RL_OK;
}
