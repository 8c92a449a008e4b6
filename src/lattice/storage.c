#include "lattice/storage.h"

#include <string.h>

/* Nodes of one row that are contiguous in memory. */
typedef struct {
    rl_span span;
    int y, z;
    rl_node start;
} stretch;

typedef RL_LIST(stretch) stretch_list;

static int compare_stretches(const void *left, const void *right) {
    return ((const stretch *)left)->span.first - ((const stretch *)right)->span.first;
}

/* Appends the union of the runs in and around a row, each lengthened by a node at both ends. */
static rl_status cover_row(const rl_lattice *lattice, int y, int z, stretch_list *list) {
    const size_t first = list->count;
    for (int n = 0; n < 9; n++) {
        const rl_run *run, *end;
        for (rl_lattice_row(lattice, y + n % 3 - 1, z + n / 3 - 1, &run, &end); run < end; run++)
            RL_TRY(RL_APPEND(*list, (stretch){.span = {run->x - 1, run->x + run->count + 1},
                                              .y = y,
                                              .z = z,
                                              .start = 0}));
    }
    if (list->count == first)
        return RL_OK;
    qsort(list->items + first, list->count - first, sizeof(stretch), compare_stretches);
    stretch *last = &list->items[first];
    for (const stretch *next = last + 1; next < list->items + list->count; next++) {
        if (next->span.first <= last->span.end)
            last->span.end = rl_imax(last->span.end, next->span.end);
        else
            *++last = *next;
    }
    list->count = (size_t)(last - list->items) + 1;
    return RL_OK;
}

static void tell_runs_around(rl_lattice *lattice, const stretch *s) {
    for (int k = 0; k < 3; k++)
        for (int j = 0; j < 3; j++) {
            const rl_run *run, *end;
            for (rl_lattice_row(lattice, s->y + 1 - j, s->z + 1 - k, &run, &end); run < end; run++)
                if (run->x >= s->span.first && run->x < s->span.end)
                    lattice->runs.items[run - lattice->runs.items].beside[k][j] =
                        s->start + run->x - s->span.first;
        }
}

static rl_status place_stretches(rl_lattice *lattice, stretch_list *list) {
    int64_t next = RL_PLANE_PADDING;
    for (int z = lattice->low[2] - 1; z <= lattice->high[2]; z++) {
        const size_t first = list->count;
        for (int y = lattice->low[1] - 1; y <= lattice->high[1]; y++)
            RL_TRY(cover_row(lattice, y, z, list));
        for (size_t s = first; s < list->count; s++) {
            list->items[s].start = (rl_node)next;
            next += list->items[s].span.end - list->items[s].span.first;
            if (next > INT32_MAX - RL_MOST_NODES_ALONG)
                return RL_ERROR(RL_BAD_INPUT,
                                "one rank would store more than two billion nodes: use more ranks");
            tell_runs_around(lattice, &list->items[s]);
        }
        next += RL_PLANE_PADDING;
    }
    lattice->stored_nodes = (rl_node)next;
    return RL_OK;
}

static void mark_fluid(rl_lattice *lattice, const stretch *s, const rl_row *row) {
    const int images = lattice->grid.periodic[0];
    for (size_t i = 0; i < row->spans.count; i++)
        for (int image = -images; image <= images; image++) {
            const int shift = image * lattice->grid.size[0];
            const int first = rl_imax(row->spans.items[i].first + shift, s->span.first);
            const int end = rl_imin(row->spans.items[i].end + shift, s->span.end);
            if (first < end)
                memset(lattice->kind + s->start + first - s->span.first, RL_GHOST,
                       (size_t)(end - first));
        }
}

static rl_status classify(rl_lattice *lattice, const rl_geometry *geometry,
                          const stretch_list *list) {
    RL_TRY(RL_NEW(lattice->kind, lattice->stored_nodes));
    RL_SCOPED_ROW rl_row row = {0};
    for (size_t i = 0; i < list->count; i++) {
        const stretch *s = &list->items[i];
        if (i == 0 || s->y != s[-1].y || s->z != s[-1].z)
            RL_TRY(rl_grid_row(&lattice->grid, geometry, s->y, s->z, &row));
        mark_fluid(lattice, s, &row);
    }
    for (size_t r = 0; r < lattice->runs.count; r++)
        memset(lattice->kind + rl_run_start(&lattice->runs.items[r]), RL_OWN,
               (size_t)lattice->runs.items[r].count);
    return RL_OK;
}

rl_status rl_storage_lay_out(rl_lattice *lattice, const rl_geometry *geometry) {
    stretch_list list = {0};
    rl_status status = place_stretches(lattice, &list);
    if (status == RL_OK)
        status = classify(lattice, geometry, &list);
    free(list.items);
    lattice->stride = rl_padded_stride((size_t)lattice->stored_nodes);
    return status;
}
