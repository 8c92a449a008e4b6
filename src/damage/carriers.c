#include "damage/carriers.h"

_Static_assert((int)RL_MOST_COMPONENTS <= (int)RL_CARGO_SIZE, "a cell has room for any state");

/* The strain around a cell over that within it. */
static double ambient_factor_of(const rl_suspension *s, const rl_cell *cell, double hematocrit) {
    const double excess = s->plasma->options.contrast / (s->plasma->options.tau - 0.5);
    return 1 + excess * s->options.laws->strain_shielding(cell, hematocrit);
}

void rl_cells_take_damage(const rl_damage_options *options, double hematocrit,
                          rl_suspension *suspension) {
    rl_cell_store *store = &suspension->store;
#pragma omp parallel
    {
        rl_damage_queue queue = {.model = &options->model, .isa = suspension->plasma->options.isa};
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < store->own; i++) {
            rl_cell *cell = &store->cells.items[i];
            if (cell->moves == 0)
                continue;
            const double ambient_factor = ambient_factor_of(suspension, cell, hematocrit);
            rl_mat3 ambient;
            for (int k = 0; k < 9; k++) {
                const double along = cell->gradient_sum.row[k / 3].at[k % 3],
                             across = cell->gradient_sum.row[k % 3].at[k / 3];
                ambient.row[k / 3].at[k % 3] =
                    (ambient_factor * (along + across) + along - across) /
                    (2 * cell->moves * options->time_step);
            }
            rl_damage_queue_add(&queue, &ambient,
                                cell->moves * suspension->options.coupling.interval *
                                    options->time_step,
                                cell->cargo);
            cell->gradient_sum = (rl_mat3){0};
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
