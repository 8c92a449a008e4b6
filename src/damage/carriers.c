#include "damage/carriers.h"

#include "lattice/corners.h"

_Static_assert((int)RL_MOST_COMPONENTS <= (int)RL_CARGO_SIZE, "a cell has room for any state");

/* Leaves a weight and the load times it in each own cell's sums, as `w` and `wur`. */
static void gather_loads(const rl_damage *damage, rl_cell_store *store) {
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < store->cells.count; i++) {
        const rl_corners corners =
            rl_own_corners(store->lattice, store->cells.items[i].pose.position);
        rl_kernel_sums *sums = &store->sums.items[i];
        *sums = (rl_kernel_sums){0};
        for (int n = 0; n < corners.count; n++) {
            sums->w += corners.weight[n];
            for (int k = 0; k < 9; k++)
                sums->wur.row[k / 3].at[k % 3] +=
                    corners.weight[n] * rl_field_get(&damage->tabulated, k, corners.node[n]);
        }
    }
    rl_cell_store_add_up_sums(store);
}

void rl_cells_take_damage(const rl_damage *damage, rl_suspension *suspension) {
    rl_cell_store *store = &suspension->store;
    const double time_step = damage->options.time_step;
    gather_loads(damage, store);
#pragma omp parallel
    {
        rl_damage_queue queue = {.model = &damage->options.model,
                                 .isa = suspension->plasma->options.isa};
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < store->own; i++) {
            rl_cell *cell = &store->cells.items[i];
            const rl_kernel_sums *sums = &store->sums.items[i];
            if (cell->moves > 0 && sums->w > 0) { /* or else it is still outside an inlet */
                rl_mat3 load = {0};
                rl_mat3_add_scaled(&load, 1 / (sums->w * time_step), &sums->wur);
                rl_damage_queue_add(&queue, &load,
                                    cell->moves * suspension->options.coupling.interval * time_step,
                                    cell->cargo);
            }
            cell->dipole_sum = (rl_mat3){0};
            cell->moves = 0;
        }
        rl_damage_queue_flush(&queue);
    }
}

static rl_status list_departures(const rl_throughflow *throughflow, int64_t first_entered_id,
                                 int64_t step, rl_carried_list *departed) {
    for (size_t n = 0; n < throughflow->departed.count; n++) {
        const rl_departure *d = &throughflow->departed.items[n];
        if (d->cell.pose.id < first_entered_id || d->cell.pose.kind > 0 ||
            throughflow->openings->options.conditions[d->opening].is_inlet)
            continue;
        rl_carried carried = {
            .id = d->cell.pose.id, .step = step, .opening = d->opening, .weight = 1};
        memcpy(carried.state, d->cell.cargo, sizeof carried.state);
        RL_TRY(RL_APPEND(*departed, carried));
    }
    return RL_OK;
}

rl_status rl_cells_note_departures(const rl_throughflow *throughflow, int64_t first_entered_id,
                                   int64_t step, rl_carried_list *departed) {
    return rl_agree(&throughflow->suspension->plasma->lattice->comm,
                    list_departures(throughflow, first_entered_id, step, departed));
}
