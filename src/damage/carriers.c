#include "damage/carriers.h"

#include "lattice/corners.h"

_Static_assert((int)RL_MOST_COMPONENTS <= (int)RL_CARGO_SIZE, "a cell has room for any state");

_Static_assert((int)RL_LAW_COUNT <= (int)RL_MEMBRANE_DOSES, "and for a dose by every law");

/* At its centre, a cell would take its own stress for a load, and its dose in dilute blood would
 * be 40 % too high. So it takes the load at pairs of points on its axes, this many radii away. A
 * pair leaves a linear stress unchanged. One that reaches beyond the fluid is left out, and the
 * centre has only enough weight to stand in when all of them do. */
static const double SURROUNDINGS = 2, WEIGHT_OF_CENTRE = 0.05;

enum { CENTRE = 3 };

typedef struct {
    rl_mat3 sum;
    double weight;
} mean_load;

static void add_load_at(const rl_damage *damage, rl_vec3 position, rl_kernel_sums *sums) {
    const rl_corners corners = rl_own_corners(damage->plasma->lattice, position);
    for (int n = 0; n < corners.count; n++) {
        sums->w += corners.weight[n];
        for (int k = 0; k < 9; k++)
            sums->wur.row[k / 3].at[k % 3] +=
                corners.weight[n] * rl_field_get(&damage->tabulated, k, corners.node[n]);
    }
}

/* Leaves a weight and the load times it in each own cell's sums, as `w` and `wur`. */
static void gather_pair(const rl_damage *damage, rl_cell_store *store, int axis) {
#pragma omp parallel for schedule(static)
    for (size_t v = 0; v < store->cells.count; v++) {
        const int i = store->visits.order.items[v].cell;
        const rl_pose *pose = &store->cells.items[i].pose;
        /* No farther than other ranks know of the cell. */
        const double distance =
            rl_min(SURROUNDINGS * rl_ellipsoid_radius(pose->semi_axes), store->cutoff - 1);
        const rl_vec3 offset = axis == CENTRE
                                   ? rl_vec(0, 0, 0)
                                   : rl_scale(distance, rl_body_axes(pose->orientation).row[axis]);
        store->sums.items[i] = (rl_kernel_sums){0};
        add_load_at(damage, rl_add(pose->position, offset), &store->sums.items[i]);
        add_load_at(damage, rl_sub(pose->position, offset), &store->sums.items[i]);
    }
    rl_cell_store_add_up_sums(store);
}

static void gather_loads(const rl_damage *damage, rl_cell_store *store, mean_load *loads) {
    for (int axis = 0; axis <= CENTRE; axis++) {
        gather_pair(damage, store, axis);
        for (size_t i = 0; i < store->own; i++) {
            const rl_kernel_sums *sums = &store->sums.items[i];
            const double weight = axis == CENTRE ? WEIGHT_OF_CENTRE : rl_max(2 * sums->w - 3, 0);
            if (sums->w > 0) {
                rl_mat3_add_scaled(&loads[i].sum, weight / sums->w, &sums->wur);
                loads[i].weight += weight;
            }
        }
    }
}

static void dose_membrane(const rl_damage_model *model, double stress, double time, rl_cell *cell) {
    const double rate = stress / model->viscosity;
    for (int l = 0; l < model->law_count; l++)
        cell->membrane_doses[l] +=
            time * pow(rl_hemolysis_in_a_second(&model->laws[l], model->viscosity, rate, rate),
                       1 / model->laws[l].beta);
}

rl_status rl_cells_take_damage(const rl_damage *damage, rl_suspension *suspension,
                               double unit_pressure) {
    rl_cell_store *store = &suspension->store;
    const double time_step = damage->options.time_step;
    RL_SCOPED mean_load *loads = NULL;
    RL_TRY(rl_agree(&store->lattice->comm, RL_NEW(loads, store->own)));
    gather_loads(damage, store, loads);
#pragma omp parallel
    {
        rl_damage_queue queue = {.model = &damage->options.model,
                                 .isa = suspension->plasma->options.isa};
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < store->own; i++) {
            rl_cell *cell = &store->cells.items[i];
            if (cell->moves > 0 && loads[i].weight > 0) { /* or else it is still outside an inlet */
                rl_mat3 load = {0};
                rl_mat3_add_scaled(&load, 1 / (loads[i].weight * time_step), &loads[i].sum);
                const double time = cell->moves * suspension->options.coupling.interval * time_step;
                rl_damage_queue_add(&queue, &load, time, cell->cargo);
                if (cell->stress_sum > 0)
                    dose_membrane(&damage->options.model,
                                  unit_pressure * rl_equivalent_stress(
                                                      suspension, cell->stress_sum / cell->moves),
                                  time, cell);
            }
            cell->dipole_sum = (rl_mat3){0};
            cell->moves = cell->stress_sum = 0;
        }
        rl_damage_queue_flush(&queue);
    }
    return RL_OK;
}

rl_carried rl_carried_by(const rl_cell *cell) {
    rl_carried carried = {.id = cell->pose.id, .weight = 1};
    memcpy(carried.state, cell->cargo, sizeof carried.state);
    memcpy(carried.membrane_doses, cell->membrane_doses, sizeof carried.membrane_doses);
    return carried;
}

static rl_status list_departures(const rl_throughflow *throughflow, int64_t first_entered_id,
                                 int64_t step, rl_carried_list *departed) {
    for (size_t n = 0; n < throughflow->departed.count; n++) {
        const rl_departure *d = &throughflow->departed.items[n];
        if (d->cell.pose.id < first_entered_id || d->cell.pose.kind > 0 ||
            throughflow->openings->options.conditions[d->opening].is_inlet)
            continue;
        rl_carried carried = rl_carried_by(&d->cell);
        carried.step = step;
        carried.opening = d->opening;
        RL_TRY(RL_APPEND(*departed, carried));
    }
    return RL_OK;
}

rl_status rl_cells_note_departures(const rl_throughflow *throughflow, int64_t first_entered_id,
                                   int64_t step, rl_carried_list *departed) {
    return rl_agree(&throughflow->suspension->plasma->lattice->comm,
                    list_departures(throughflow, first_entered_id, step, departed));
}
