#include "suspension/hematocrit_control.h"

#include "base/random.h"

#include <string.h>

/* The share of the shortfall that one correction makes up, and the most that it may add. */
static const double GAIN = 0.7, MOST_ADDED = 0.05;

/* In cells, and as a share of them: a shortfall within both is left. */
static const double DEAD_CELLS = 0.6, DEAD_SHARE = 0.005;

static const double HIGHEST_HEMATOCRIT = 0.55;

rl_cell_sums rl_sum_cells(const rl_cell_store *store) {
    const double volume_unit = 0x1p-24, flux_unit = 0x1p-28;
    int64_t sums[4] = {(int64_t)store->own};
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++) {
        const double volume = cell->pose.kind == 0 ? rl_ellipsoid_volume(cell->pose.semi_axes) : 0;
        sums[1] += cell->pose.kind == 0;
        sums[2] += llround(volume / volume_unit);
        sums[3] +=
            llround(volume * rl_clamp(cell->velocity.at[store->lattice->grid.flow_axis], -1, 1) /
                    flux_unit);
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, RL_COUNT(sums), MPI_INT64_T, MPI_SUM,
                  store->lattice->comm.mpi);
    return (rl_cell_sums){sums[0], sums[1], (double)sums[2] * volume_unit,
                          (double)sums[3] * flux_unit};
}

static void grow(const rl_hematocrit_control *d, rl_suspension *s) {
    const double factor = 1 + 3 * s->options.coupling.interval / (double)d->interval;
    const rl_vec3 grown = d->packing.semi_axes;
    for (rl_cell *cell = s->store.cells.items; cell < s->store.cells.items + s->store.own; cell++)
        if (cell->pose.kind == 0 && cell->pose.semi_axes.x < grown.x)
            cell->pose.semi_axes = factor * cell->pose.semi_axes.x < grown.x
                                       ? rl_scale(factor, cell->pose.semi_axes)
                                       : grown;
}

static bool is_drawn(const rl_hematocrit_control *d, const rl_cell *cell, uint64_t below) {
    return cell->pose.kind == 0 &&
           rl_hash(d->packing.seed + (uint64_t)d->removed, (uint64_t)cell->pose.id) >> 1 < below;
}

/* Each has a lot, and bisection finds the bound below which there are just enough. */
static void take_out(rl_hematocrit_control *d, rl_cell_store *store, int64_t count) {
    uint64_t low = 0, high = 1ULL << 63;
    for (int64_t drawn = -1; drawn != count && high - low > 1;) {
        const uint64_t middle = low + (high - low) / 2;
        drawn = 0;
        for (size_t i = 0; i < store->own; i++)
            drawn += is_drawn(d, &store->cells.items[i], middle);
        drawn = rl_comm_total(&store->lattice->comm, drawn);
        *(drawn < count ? &low : &high) = middle;
    }
    size_t kept = 0;
    for (size_t i = 0; i < store->own; i++)
        if (!is_drawn(d, &store->cells.items[i], high))
            store->cells.items[kept++] = store->cells.items[i];
    d->removed += rl_comm_total(&store->lattice->comm, (int64_t)(store->own - kept));
    store->own = kept;
}

static rl_status put_in(rl_hematocrit_control *d, rl_cell_store *store, int64_t count) {
    for (; count > 0; count--) {
        rl_cell cell;
        RL_TRY(rl_seed_cell(&d->packing, d->geometry, &store->lattice->grid,
                            d->packing.count + d->added++, 0, &cell));
        if (rl_imax(rl_lattice_owner_at(store->lattice, cell.pose.position), 0) !=
            store->lattice->comm.rank)
            continue;
        memcpy(cell.cargo, d->cargo, sizeof cell.cargo);
        RL_TRY(RL_RESERVE(store->cells, store->own + 1));
        store->cells.items[store->own++] = cell;
    }
    return RL_OK;
}

static rl_status correct(rl_hematocrit_control *d, rl_suspension *s, double count,
                         double discharge) {
    const double room = HIGHEST_HEMATOCRIT * (double)s->store.lattice->partition.fluid_nodes /
                            rl_ellipsoid_volume(d->packing.semi_axes) -
                        count;
    const double lack = rl_clamp(count * (d->target / discharge - 1), 1 - count, rl_max(room, 0));
    if (!(discharge > 0) || fabs(lack) < rl_max(DEAD_CELLS, DEAD_SHARE * count))
        return RL_OK;
    s->store.listed = false;
    if (lack > 0)
        return rl_agree(
            &s->store.lattice->comm,
            put_in(d, &s->store, llround(rl_max(rl_min(GAIN * lack, MOST_ADDED * count), 1))));
    take_out(d, &s->store, llround(rl_max(-GAIN * lack, 1)));
    return RL_OK;
}

rl_status rl_hematocrit_control_step(rl_hematocrit_control *d, rl_suspension *s) {
    enum { SAMPLES = 16 };
    const int64_t step = s->plasma->state.steps, move = (int64_t)s->options.coupling.interval;
    if (d->target == 0 || step <= d->start)
        return RL_OK;
    grow(d, s);
    if (d->closed || (step % d->interval != 0 && step / move % SAMPLES != 0))
        return RL_OK;
    /* Those that are still growing count as grown. */
    const rl_cell_sums cells = rl_sum_cells(&s->store);
    d->cell_flux += cells.volume > 0 ? cells.flux / cells.volume * (double)cells.red_count *
                                           rl_ellipsoid_volume(d->packing.semi_axes)
                                     : 0;
    d->flux += rl_plasma_totals(s->plasma).flux;
    if (step % d->interval != 0)
        return RL_OK;
    const double discharge = d->cell_flux / d->flux;
    d->cell_flux = d->flux = 0;
    return correct(d, s, (double)cells.red_count, discharge);
}
