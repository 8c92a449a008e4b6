#include "suspension/neighbours.h"

#include "base/random.h"

#include <omp.h>
#include <string.h>

typedef struct {
    rl_vec3 position;
    int64_t bin, id;
    int cell;
} entry;

/* Rows of bins along x are hashed into a table, so that memory follows the cells, not the box. */
typedef struct {
    const rl_grid *grid;
    double range;
    int bins[3];
    size_t buckets; /* a power of two */
    int *first;     /* entry of each bucket, and one past the last */
    entry *entries;
} bin_table;

static void bin_of(const bin_table *table, rl_vec3 position, int bin[3]) {
    for (int k = 0; k < 3; k++)
        bin[k] = (int)rl_clamp((position.at[k] + 0.5) * table->bins[k] / table->grid->size[k], 0,
                               table->bins[k] - 1);
}

static int64_t row_of(const bin_table *table, int y, int z) {
    return ((int64_t)z * table->bins[1] + y) * table->bins[0];
}

static size_t bucket_of(const bin_table *table, uint64_t row_hash, int x) {
    return (row_hash + (uint64_t)x) & (table->buckets - 1);
}

static void fill_table(bin_table *table, const rl_cell *cells, size_t count) {
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count; i++) {
            int bin[3];
            bin_of(table, cells[i].pose.position, bin);
            const int64_t row = row_of(table, bin[1], bin[2]);
            const size_t bucket = bucket_of(table, rl_hash(0, (uint64_t)row), bin[0]);
            if (pass == 0)
                table->first[bucket + 2]++;
            else
                table->entries[table->first[bucket + 1]++] =
                    (entry){.position = cells[i].pose.position,
                            .bin = row + bin[0],
                            .id = cells[i].pose.id,
                            .cell = (int)i};
        }
        for (size_t b = 0; pass == 0 && b < table->buckets; b++)
            table->first[b + 2] += table->first[b + 1];
    }
}

/* Lists the distinct bins beside one along an axis, itself included, and returns their number. */
static int bins_around(const bin_table *table, int axis, int bin, int around[3]) {
    const int bins = table->bins[axis];
    int count = 0;
    for (int b = bin - 1; b <= bin + 1; b++)
        if ((b >= 0 && b < bins) || (table->grid->periodic[axis] && bins > 2))
            around[count++] = (b + bins) % bins;
    return count;
}

typedef struct {
    int64_t id;
    int cell;
} partner;

/* Those of one cell. Beyond the room they are only counted. */
typedef struct {
    partner *items;
    size_t count, room;
} partner_list;

/* Most are too far, and which ones is hard to foretell, so they are sifted without branches. */
static void sift_bucket(const bin_table *table, const entry *own, size_t bucket, int64_t bin,
                        partner_list *list) {
    const rl_grid grid = *table->grid;
    const double range_squared = rl_square(table->range);
    size_t count = list->count;
    for (const entry *e = table->entries + table->first[bucket],
                     *end = table->entries + table->first[bucket + 1];
         e < end; e++) {
        const rl_vec3 apart = rl_grid_separation(&grid, own->position, e->position);
        list->items[count < list->room ? count : list->room] = (partner){e->id, e->cell};
        count += (rl_dot(apart, apart) <= range_squared) & (e->bin == bin) & (e != own);
    }
    list->count = count;
}

/* Each goes to the place that is the number of those before it. Two may have one id. */
static void write_by_id(const partner_list *list, int *partners) {
    for (size_t n = 0; n < list->count; n++) {
        const int64_t id = list->items[n].id;
        size_t place = 0;
        for (size_t m = 0; m < n; m++)
            place += list->items[m].id <= id;
        for (size_t m = n + 1; m < list->count; m++)
            place += list->items[m].id < id;
        partners[place] = list->items[n].cell;
    }
}

static void list_partners(const bin_table *table, const entry *own, partner_list *list) {
    int bin[3], around[3][3], extent[3];
    bin_of(table, own->position, bin);
    for (int k = 0; k < 3; k++)
        extent[k] = bins_around(table, k, bin[k], around[k]);
    list->count = 0;
    for (int k = 0; k < extent[2]; k++)
        for (int j = 0; j < extent[1]; j++) {
            const int64_t row = row_of(table, around[1][j], around[2][k]);
            const uint64_t row_hash = rl_hash(0, (uint64_t)row);
            for (int i = 0; i < extent[0]; i++)
                sift_bucket(table, own, bucket_of(table, row_hash, around[0][i]),
                            row + around[0][i], list);
        }
}

/* One past the room is written too, and threads share no line of the cache. */
static size_t found_stride(const rl_neighbours *neighbours) {
    return neighbours->room + 8;
}

/* Returns the most partners that a cell has, even if they do not all fit. */
static size_t list_all(const bin_table *table, size_t own, size_t count, partner *found,
                       const rl_neighbours *neighbours) {
    size_t most = 0;
#pragma omp parallel for schedule(static) reduction(max : most)
    for (size_t n = 0; n < count; n++) {
        const size_t cell = (size_t)table->entries[n].cell;
        if (cell >= own)
            continue;
        partner_list list = {.items =
                                 found + (size_t)omp_get_thread_num() * found_stride(neighbours),
                             .room = neighbours->room};
        list_partners(table, &table->entries[n], &list);
        if (list.count <= list.room)
            write_by_id(&list, neighbours->partners.items + cell * list.room);
        neighbours->counts.items[cell] = (int)list.count;
        most = list.count > most ? list.count : most;
    }
    return most;
}

rl_status rl_neighbours_build(rl_neighbours *neighbours, const rl_grid *grid, const rl_cell *cells,
                              size_t own, size_t count, double range) {
    bin_table table = {.grid = grid, .range = range, .buckets = 1};
    for (int k = 0; k < 3; k++)
        table.bins[k] = rl_imax((int)(grid->size[k] / range), 1);
    while (table.buckets < 4 * count)
        table.buckets *= 2;
    RL_SCOPED int *first = NULL;
    RL_SCOPED entry *entries = NULL;
    RL_TRY(RL_NEW(first, table.buckets + 2));
    RL_TRY(RL_NEW(entries, count));
    table.first = first;
    table.entries = entries;
    fill_table(&table, cells, count);

    RL_TRY(RL_RESERVE(neighbours->counts, own));
    for (;;) {
        RL_SCOPED partner *found = NULL;
        RL_TRY(RL_NEW(found, (size_t)omp_get_max_threads() * found_stride(neighbours)));
        RL_TRY(RL_RESERVE(neighbours->partners, own * neighbours->room));
        const size_t most = list_all(&table, own, count, found, neighbours);
        if (most <= neighbours->room)
            return RL_OK;
        neighbours->room = most + most / 4;
    }
}

void rl_neighbours_free(rl_neighbours *neighbours) {
    free(neighbours->partners.items);
    free(neighbours->counts.items);
    *neighbours = (rl_neighbours){0};
}
