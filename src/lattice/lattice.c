#include "lattice/lattice.h"

#include "lattice/storage.h"
#include "lattice/thin_walls.h"
#include "lattice/wall_links.h"

enum { RUN_OVERHEAD = 16 }; /* in nodes: at least the widest vector */

static void find_own_box(rl_lattice *lattice) {
    const rl_partition *p = &lattice->partition;
    bool first = true;
    for (size_t b = 0; b < rl_partition_block_count(p); b++) {
        if (p->owner[b] != lattice->comm.rank || p->fluid[b] == 0)
            continue;
        int low[3], high[3];
        rl_partition_bounds(p, &lattice->grid, b, low, high);
        for (int k = 0; k < 3; k++) {
            lattice->low[k] = first ? low[k] : rl_imin(lattice->low[k], low[k]);
            lattice->high[k] = rl_imax(lattice->high[k], high[k]);
        }
        first = false;
    }
}

static rl_status add_nodes(rl_lattice *lattice, int x, int y, int z, int count) {
    if (lattice->own_nodes > INT32_MAX / 2)
        return RL_ERROR(RL_BAD_INPUT,
                        "one rank would hold more than a billion nodes: use more ranks");
    lattice->own_nodes += count;
    rl_run *last = lattice->runs.count ? &lattice->runs.items[lattice->runs.count - 1] : NULL;
    if (last && last->z == z && last->y == y && last->x + last->count == x &&
        last->count + count <= RL_LONGEST_RUN) {
        last->count += count;
        return RL_OK;
    }
    return RL_APPEND(lattice->runs, (rl_run){.x = x, .y = y, .z = z, .count = count});
}

static rl_status add_own_part(rl_lattice *lattice, rl_span span, int y, int z) {
    const int block = lattice->partition.block_size[0];
    for (int x = span.first, end; x < span.end; x = end) {
        end = rl_imin((x / block + 1) * block, span.end);
        if (rl_partition_owner(&lattice->partition, x, y, z) == lattice->comm.rank)
            RL_TRY(add_nodes(lattice, x, y, z, end - x));
    }
    return RL_OK;
}

static rl_status find_runs(rl_lattice *lattice, const rl_geometry *geometry) {
    const int *low = lattice->low, *high = lattice->high;
    RL_TRY(RL_NEW(lattice->row_start, (high[1] - low[1]) * (high[2] - low[2]) + 1));
    RL_TRY(RL_RESERVE(lattice->runs, 1));
    RL_SCOPED_ROW rl_row row = {0};
    int rows = 0;
    for (int z = low[2]; z < high[2]; z++)
        for (int y = low[1]; y < high[1]; y++) {
            RL_TRY(rl_grid_row(&lattice->grid, geometry, y, z, &row));
            for (size_t s = 0; s < row.spans.count; s++)
                RL_TRY(add_own_part(lattice, row.spans.items[s], y, z));
            lattice->row_start[++rows] = (int)lattice->runs.count;
        }
    return RL_OK;
}

static rl_status make_chunks(rl_lattice *lattice) {
    const int runs = (int)lattice->runs.count;
    for (int first = 0, end = 0; first < runs; first = end) {
        for (int work = 0; end < runs && work < RL_CHUNK_NODES; end++)
            work += lattice->runs.items[end].count + RUN_OVERHEAD + lattice->runs.items[end].strips;
        RL_TRY(RL_APPEND(lattice->chunks, (rl_chunk){first, end}));
    }
    return RL_OK;
}

static rl_status store_own_nodes(rl_lattice *lattice, const rl_geometry *geometry) {
    find_own_box(lattice);
    RL_TRY(find_runs(lattice, geometry));
    return rl_storage_lay_out(lattice, geometry);
}

static rl_status link_own_nodes(rl_lattice *lattice, const rl_geometry *geometry) {
    RL_TRY(rl_wall_links_find(lattice, geometry));
    return make_chunks(lattice);
}

rl_status rl_lattice_create(const rl_comm *comm, const rl_geometry *geometry, const rl_grid *grid,
                            const rl_workload *workload, rl_lattice **lattice) {
    rl_status status = rl_agree(comm, RL_NEW(*lattice, 1));
    if (status == RL_OK) {
        (*lattice)->comm = *comm;
        (*lattice)->grid = *grid;
        status =
            rl_partition_create(comm, geometry, grid, workload, comm->size, &(*lattice)->partition);
    }
    if (status == RL_OK)
        status = rl_agree(comm, store_own_nodes(*lattice, geometry));
    if (status == RL_OK)
        status = rl_thin_walls_find(*lattice, geometry);
    if (status == RL_OK)
        status = rl_agree(comm, link_own_nodes(*lattice, geometry));
    if (status != RL_OK) {
        rl_lattice_destroy(*lattice);
        *lattice = NULL;
    }
    return status;
}

void rl_lattice_destroy(rl_lattice *lattice) {
    if (!lattice)
        return;
    rl_partition_free(&lattice->partition);
    free(lattice->row_start);
    free(lattice->runs.items);
    free(lattice->chunks.items);
    free(lattice->strips.items);
    free(lattice->wall_fraction.items);
    free(lattice->kind);
    free(lattice->thin_walls);
    free(lattice->blocked_links);
    free(lattice);
}
