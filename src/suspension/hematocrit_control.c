#include "suspension/hematocrit_control.h"

#include "base/random.h"

#include <string.h>

/* The share of the shortfall that one correction makes up, and the most that it may add. */
static const double GAIN = 0.7, MOST_ADDED = 0.05;

/* In cells, and as a share of them: a shortfall within both is left. */
static const double DEAD_CELLS = 0.6, DEAD_SHARE = 0.005;

/* A newcomer grows by a factor of e to this power between two corrections, so that it is whole
 * long before the next. */
static const double GROWTH = 3;

rl_cell_sums rl_sum_cells(const rl_cell_store *store) {
    const double volume_unit = 0x1p-24, flux_unit = 0x1p-28;
    enum { COUNT, RED_COUNT, VOLUME, FLUX, SUMS };
    int64_t sums[SUMS] = {[COUNT] = (int64_t)store->own};
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++) {
        const double volume = cell->pose.kind == 0 ? rl_ellipsoid_volume(cell->pose.semi_axes) : 0;
        sums[RED_COUNT] += cell->pose.kind == 0;
        sums[VOLUME] += llround(volume / volume_unit);
        sums[FLUX] +=
            llround(volume * rl_clamp(cell->velocity.at[store->lattice->grid.flow_axis], -1, 1) /
                    flux_unit);
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_INT64_T, MPI_SUM, store->lattice->comm.mpi);
    return (rl_cell_sums){.count = sums[COUNT],
                          .red_count = sums[RED_COUNT],
                          .volume = (double)sums[VOLUME] * volume_unit,
                          .flux = (double)sums[FLUX] * flux_unit};
}

static void grow(const rl_hematocrit_control *control, rl_suspension *s) {
    const double factor = 1 + GROWTH * s->options.coupling.interval / (double)control->interval;
    const rl_vec3 grown = control->packing.semi_axes;
    const double whole = rl_ellipsoid_volume(grown), rounding = 1e-6;
    for (rl_cell *cell = s->store.cells.items; cell < s->store.cells.items + s->store.own; cell++) {
        const rl_vec3 a = cell->pose.semi_axes;
        const double share = rl_ellipsoid_volume(a) / whole;
        if (cell->pose.kind > 0 || share > 1 - rounding)
            continue;
        if (share * rl_cube(factor) < 1)
            cell->pose.semi_axes = rl_scale(factor, a);
        else
            cell->pose.semi_axes =
                rl_deforms(s->options.kinds) ? rl_scale(1 / cbrt(share), a) : grown;
    }
}

static bool is_drawn(const rl_hematocrit_control *control, const rl_cell *cell, uint64_t below) {
    return cell->pose.kind == 0 &&
           rl_hash(control->packing.seed + (uint64_t)control->removed, (uint64_t)cell->pose.id) >>
               1 < below;
}

/* Each red cell has a random number, and bisection finds the bound that `count` are below. */
static void take_out(rl_hematocrit_control *control, rl_cell_store *store, int64_t count) {
    uint64_t low = 0, high = 1ULL << 63;
    for (int64_t drawn = -1; drawn != count && high - low > 1;) {
        const uint64_t middle = low + (high - low) / 2;
        drawn = 0;
        for (size_t i = 0; i < store->own; i++)
            drawn += is_drawn(control, &store->cells.items[i], middle);
        drawn = rl_comm_total(&store->lattice->comm, drawn);
        if (drawn < count)
            low = middle;
        else
            high = middle;
    }
    size_t kept = 0;
    for (size_t i = 0; i < store->own; i++)
        if (!is_drawn(control, &store->cells.items[i], high))
            store->cells.items[kept++] = store->cells.items[i];
    control->removed += rl_comm_total(&store->lattice->comm, (int64_t)(store->own - kept));
    store->own = kept;
}

static rl_status put_in(rl_hematocrit_control *control, rl_cell_store *store, int64_t count) {
    for (; count > 0; count--) {
        rl_cell cell;
        RL_TRY(rl_seed_cell(&control->packing, control->geometry, &store->lattice->grid,
                            control->packing.count + control->added++, 0, &cell));
        if (rl_imax(rl_lattice_owner_at(store->lattice, cell.pose.position), 0) !=
            store->lattice->comm.rank)
            continue;
        memcpy(cell.cargo, control->cargo, sizeof cell.cargo);
        RL_TRY(RL_RESERVE(store->cells, store->own + 1));
        store->cells.items[store->own++] = cell;
    }
    return RL_OK;
}

static rl_status correct(rl_hematocrit_control *control, rl_suspension *s, double count,
                         double discharge) {
    const double room = s->options.laws->highest_hematocrit *
                            ((double)s->store.lattice->partition.fluid_nodes -
                             (s->bodies ? s->bodies->set->volume : 0)) /
                            rl_ellipsoid_volume(control->packing.semi_axes) -
                        count;
    const double lack =
        rl_clamp(count * (control->target / discharge - 1), 1 - count, rl_max(room, 0));
    if (!(discharge > 0) || fabs(lack) < rl_max(DEAD_CELLS, DEAD_SHARE * count))
        return RL_OK;
    s->store.listed = false;
    if (lack > 0)
        return rl_agree(&s->store.lattice->comm,
                        put_in(control, &s->store,
                               llround(rl_max(rl_min(GAIN * lack, MOST_ADDED * count), 1))));
    take_out(control, &s->store, llround(rl_max(-GAIN * lack, 1)));
    return RL_OK;
}

rl_status rl_hematocrit_control_step(rl_hematocrit_control *control, rl_suspension *s) {
    enum { SAMPLES = 16 };
    const int64_t step = s->plasma->state.steps, move = (int64_t)s->options.coupling.interval;
    if (control->target == 0 || step <= control->start)
        return RL_OK;
    grow(control, s);
    if (control->finishing || (step % control->interval != 0 && step / move % SAMPLES != 0))
        return RL_OK;
    /* Those that are still growing count as grown. */
    const rl_cell_sums cells = rl_sum_cells(&s->store);
    control->cell_flux += cells.volume > 0 ? cells.flux / cells.volume * (double)cells.red_count *
                                                 rl_ellipsoid_volume(control->packing.semi_axes)
                                           : 0;
    control->flux += rl_plasma_totals(s->plasma).flux;
    if (step % control->interval != 0)
        return RL_OK;
    const double discharge = control->cell_flux / control->flux;
    control->cell_flux = control->flux = 0;
    return correct(control, s, (double)cells.red_count, discharge);
}
