#include "cells/row_table.h"

enum { WIDEST_VECTOR = 16 };

/* Runs that abut are contiguous in storage too. With no `table`, it only counts the stretches. */
static int list_row(const rl_lattice *lattice, int y, int z, const rl_row_table *table) {
    int count = 0;
    const rl_run *run, *end;
    for (rl_lattice_row(lattice, y, z, &run, &end); run < end; run++, count++) {
        const rl_run *first = run;
        while (run + 1 < end && run[1].x == run->x + run->count)
            run++;
        if (!table)
            continue;
        const size_t at = (size_t)(table->first_layer[z - lattice->low[2]] + count) * table->width +
                          (size_t)(y - lattice->low[1]);
        table->first[at] = first->x;
        table->end[at] = run->x + run->count;
        table->base[at] = rl_run_start(first) - first->x;
    }
    return count;
}

rl_status rl_row_table_create(const rl_lattice *lattice, rl_row_table *table) {
    const int *low = lattice->low, *high = lattice->high;
    *table =
        (rl_row_table){.lattice = lattice, .width = (size_t)(high[1] - low[1]) + WIDEST_VECTOR};
    RL_TRY(RL_NEW(table->first_layer, high[2] - low[2] + 1));
    int layers = 0;
    for (int z = low[2]; z < high[2]; z++) {
        int most = 0;
        for (int y = low[1]; y < high[1]; y++)
            most = rl_imax(most, list_row(lattice, y, z, NULL));
        table->first_layer[z - low[2] + 1] = layers += most;
    }
    RL_TRY(RL_NEW(table->first, (size_t)layers * table->width));
    RL_TRY(RL_NEW(table->end, (size_t)layers * table->width));
    RL_TRY(RL_NEW(table->base, (size_t)layers * table->width));
    for (int z = low[2]; z < high[2]; z++)
        for (int y = low[1]; y < high[1]; y++)
            list_row(lattice, y, z, table);
    return RL_OK;
}

void rl_row_table_free(rl_row_table *table) {
    free(table->first);
    free(table->end);
    free(table->base);
    free(table->first_layer);
    *table = (rl_row_table){0};
}
