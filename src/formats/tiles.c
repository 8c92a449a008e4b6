#include "formats/tiles.h"

#include <string.h>

enum { MOST_COMPONENTS = sizeof(rl_run_values) / sizeof(double[RL_LONGEST_RUN]) };

/* The nodes of a run that lie in one tile. */
typedef struct {
    int64_t key;
    int place;        /* of its first node in the tile */
    int first, count; /* in the run */
} segment;

/* Its values, on their way to the owner of the tile. */
typedef struct {
    segment where;
    double values[RL_TILE_LENGTH * MOST_COMPONENTS];
} sent_segment;

/* The segment that begins at a node of a run. It is empty at the run's end. */
static segment segment_at(const rl_tiles *tiles, const rl_run *run, int first) {
    const int *size = tiles->size, x = run->x + first;
    const int64_t row = (int64_t)(run->z / size[2]) * tiles->across[1] + run->y / size[1];
    return (segment){.key = row * tiles->across[0] + x / size[0],
                     .place =
                         (run->z % size[2] * size[1] + run->y % size[1]) * size[0] + x % size[0],
                     .first = first,
                     .count = rl_imin(run->count - first, size[0] - x % size[0])};
}

static segment segment_after(const rl_tiles *tiles, const rl_run *run, segment s) {
    return segment_at(tiles, run, s.first + s.count);
}

void rl_tile_corner(const rl_tiles *tiles, int64_t key, int corner[3]) {
    for (int k = 0; k < 3; k++) {
        corner[k] = (int)(key % tiles->across[k]) * tiles->size[k];
        key /= tiles->across[k];
    }
}

/* For anything that begins with a key. */
static int compare_keys(const void *left, const void *right) {
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static int compare_claims(const void *left, const void *right) {
    const rl_tile *a = left, *b = right;
    if (a->key != b->key)
        return compare_keys(a, b);
    return a->nodes != b->nodes ? b->nodes - a->nodes : a->owner - b->owner;
}

/* Leaves one entry for each tile, with all its nodes and the owner of its largest part. */
static size_t merge(rl_tile *parts, size_t count) {
    if (count == 0)
        return 0;
    qsort(parts, count, sizeof *parts, compare_claims);
    size_t last = 0;
    for (size_t p = 1; p < count; p++) {
        if (parts[p].key == parts[last].key)
            parts[last].nodes += parts[p].nodes;
        else
            parts[++last] = parts[p];
    }
    return last + 1;
}

static rl_status list_own_parts(rl_tiles *tiles) {
    const rl_lattice *lattice = tiles->scene->lattice;
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (segment s = segment_at(tiles, run, 0); s.count > 0; s = segment_after(tiles, run, s))
            RL_TRY(
                RL_APPEND(tiles->all,
                          (rl_tile){.key = s.key, .nodes = s.count, .owner = lattice->comm.rank}));
    }
    tiles->all.count = merge(tiles->all.items, tiles->all.count);
    return RL_OK;
}

static rl_status adopt(rl_tiles *tiles, rl_delivery *parts) {
    free(tiles->all.items);
    tiles->all.items = parts->items;
    tiles->all.count = tiles->all.capacity = merge(parts->items, parts->count);
    parts->items = NULL;
    for (size_t t = 0; t < tiles->all.count; t++)
        if (tiles->all.items[t].owner == tiles->scene->lattice->comm.rank)
            RL_TRY(RL_APPEND(tiles->own, t));
    return RL_NEW(tiles->values, RL_TILES_AT_ONCE * rl_tile_volume(tiles) * MOST_COMPONENTS);
}

rl_status rl_tiles_create(const rl_scene *scene, rl_tiles *tiles) {
    const rl_comm *comm = &scene->lattice->comm;
    const int *box = scene->lattice->grid.size;
    *tiles = (rl_tiles){.scene = scene};
    for (int k = 0; k < 3; k++) {
        tiles->size[k] = rl_imin(k == 0 ? RL_TILE_LENGTH : RL_TILE_WIDTH, box[k]);
        tiles->across[k] = (box[k] + tiles->size[k] - 1) / tiles->size[k];
    }
    RL_TRY(rl_agree(comm, list_own_parts(tiles)));
    RL_SCOPED_DELIVERY rl_delivery parts = {0};
    RL_TRY(rl_comm_share(comm, tiles->all.items, tiles->all.count, sizeof(rl_tile), &parts));
    return rl_agree(comm, adopt(tiles, &parts));
}

void rl_tiles_free(rl_tiles *tiles) {
    free(tiles->all.items);
    free(tiles->own.items);
    free(tiles->values);
}

static void interleave(const rl_observable *field, rl_run_values values, segment s, double *out) {
    for (int i = s.first; i < s.first + s.count; i++)
        for (int k = 0; k < field->components; k++)
            *out++ = values[k][i];
}

typedef struct {
    RL_LIST(sent_segment) segments;
    RL_LIST(int) ranks;
} outgoing;

static rl_status pack_run(const rl_tiles *tiles, const rl_observable *field, const rl_run *run,
                          outgoing *out) {
    rl_run_values values;
    bool evaluated = false;
    for (segment s = segment_at(tiles, run, 0); s.count > 0; s = segment_after(tiles, run, s)) {
        const rl_tile *tile =
            bsearch(&s.key, tiles->all.items, tiles->all.count, sizeof *tile, compare_keys);
        if (tile->owner == tiles->scene->lattice->comm.rank)
            continue;
        if (!evaluated)
            field->evaluate(tiles->scene, run, values);
        evaluated = true;
        sent_segment sent = {.where = s};
        interleave(field, values, s, sent.values);
        RL_TRY(RL_APPEND(out->segments, sent));
        RL_TRY(RL_APPEND(out->ranks, tile->owner));
    }
    return RL_OK;
}

rl_status rl_tile_batch_begin(const rl_tiles *tiles, const rl_observable *field,
                              rl_tile_batch *batch) {
    const rl_lattice *lattice = tiles->scene->lattice;
    *batch = (rl_tile_batch){.tiles = tiles, .field = field};
    if (lattice->comm.size == 1)
        return RL_OK;
    outgoing out = {0};
    rl_status status = RL_OK;
    for (size_t r = 0; r < lattice->runs.count && status == RL_OK; r++)
        status = pack_run(tiles, field, &lattice->runs.items[r], &out);
    status = rl_agree(&lattice->comm, status);
    if (status == RL_OK)
        status = rl_comm_route(&lattice->comm, out.segments.items, out.segments.count,
                               sizeof(sent_segment), out.ranks.items, &batch->received);
    free(out.segments.items);
    free(out.ranks.items);
    if (status == RL_OK)
        qsort(batch->received.items, batch->received.count, sizeof(sent_segment), compare_keys);
    return status;
}

void rl_tile_batch_free(rl_tile_batch *batch) {
    rl_delivery_free(&batch->received);
}

/* Fills those of the batch's tiles from `first` to `end`, which lie in one row along x. */
static void evaluate_row(const rl_tile_batch *batch, const int64_t *keys, size_t first,
                         size_t end) {
    const rl_tiles *tiles = batch->tiles;
    const int *size = tiles->size;
    int low[3], last[3];
    rl_tile_corner(tiles, keys[first], low);
    rl_tile_corner(tiles, keys[end - 1], last);
#pragma omp parallel for schedule(dynamic, 4)
    for (int row = 0; row < size[1] * size[2]; row++) {
        const rl_run *run, *stop;
        rl_lattice_row(tiles->scene->lattice, low[1] + row % size[1], low[2] + row / size[1], &run,
                       &stop);
        for (; run < stop; run++) {
            if (run->x + run->count <= low[0] || run->x >= last[0] + size[0])
                continue;
            rl_run_values values;
            batch->field->evaluate(tiles->scene, run, values);
            for (segment s = segment_at(tiles, run, 0); s.count > 0;
                 s = segment_after(tiles, run, s)) {
                const int64_t *key =
                    bsearch(&s.key, keys + first, end - first, sizeof *keys, compare_keys);
                if (key)
                    interleave(batch->field, values, s,
                               rl_tile_values(batch, (size_t)(key - keys)) +
                                   (ptrdiff_t)s.place * batch->field->components);
            }
        }
    }
}

static void take_received(rl_tile_batch *batch, int64_t key, double *values) {
    const sent_segment *received = batch->received.items;
    const size_t components = (size_t)batch->field->components;
    while (batch->taken < batch->received.count && received[batch->taken].where.key == key) {
        const sent_segment *sent = &received[batch->taken++];
        memcpy(values + (size_t)sent->where.place * components, sent->values,
               (size_t)sent->where.count * components * sizeof *values);
    }
}

bool rl_tile_batch_next(rl_tile_batch *batch) {
    const rl_tiles *tiles = batch->tiles;
    batch->first += batch->count;
    const size_t left = tiles->own.count - batch->first;
    const size_t count = left < RL_TILES_AT_ONCE ? left : RL_TILES_AT_ONCE;
    batch->count = count;
    memset(tiles->values, 0,
           count * rl_tile_volume(tiles) * (size_t)batch->field->components * sizeof(double));
    int64_t keys[RL_TILES_AT_ONCE];
    for (size_t n = 0; n < count; n++) {
        keys[n] = tiles->all.items[tiles->own.items[batch->first + n]].key;
        take_received(batch, keys[n], rl_tile_values(batch, n));
    }
    for (size_t first = 0, end = 0; first < count; first = end) {
        do
            end++;
        while (end < count && keys[end] / tiles->across[0] == keys[first] / tiles->across[0]);
        evaluate_row(batch, keys, first, end);
    }
    return count > 0;
}
