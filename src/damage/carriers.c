#include "damage/carriers.h"

_Static_assert((int)RL_MOST_COMPONENTS <= (int)RL_CARGO_SIZE, "a cell has room for any state");

/* A sharp viscous sphere has 1 + 0.4 (ratio - 1) (Taylor 1932). The slopes here are those which
 * each model's lone cell shows. Among other cells, the mean strain is that of the plasma and of the
 * cells in their shares (Mori and Tanaka 1973). */
double rl_ambient_factor(const rl_suspension *suspension, double viscosity_ratio,
                         double hematocrit) {
    if (!suspension->options.full_envelope)
        return 1 + 0.33 * (viscosity_ratio - 1) * (1 - hematocrit);
    /* The envelopes are larger than the cells, and overlap. */
    return 1 + 0.45 * (viscosity_ratio - 1) *
                   rl_max(1 - rl_suspension_swelling(suspension) * hematocrit, 0.1);
}

void rl_cells_take_damage(const rl_damage_options *options, double ambient_factor,
                          rl_suspension *suspension) {
    rl_crowd *crowd = &suspension->crowd;
#pragma omp parallel
    {
        rl_damage_queue queue = {&options->model, suspension->plasma->options.isa};
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < crowd->own; i++) {
            rl_cell *cell = &crowd->cells.items[i];
            if (cell->moves == 0)
                continue;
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

rl_status rl_cells_note_departures(const rl_traffic *traffic, int64_t first_entered_id,
                                   int64_t step, rl_carried_list *departed) {
    for (size_t n = 0; n < traffic->departed.count; n++) {
        const rl_departure *d = &traffic->departed.items[n];
        if (d->cell.pose.id < first_entered_id || d->cell.pose.kind > 0 ||
            traffic->openings->options.conditions[d->opening].is_inlet)
            continue;
        rl_carried carried = {d->cell.pose.id, step, d->opening, 1};
        memcpy(carried.state, d->cell.cargo, sizeof carried.state);
        RL_TRY(RL_APPEND(*departed, carried));
    }
    return RL_OK;
}
