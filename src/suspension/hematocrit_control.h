/* Holding the discharge hematocrit of a periodic vessel, by taking red cells out and putting them
 * in.
 *
 * One that is put in starts small, wherever there is fluid, and grows. */
#ifndef RL_SUSPENSION_HEMATOCRIT_CONTROL_H
#define RL_SUSPENSION_HEMATOCRIT_CONTROL_H

#include "suspension/suspension.h"

/* Cells outrun the plasma, so fewer are in a vessel than leave it. The rest is found by running. */
static const double RL_TUBE_OVER_DISCHARGE = 0.85;

typedef struct {
    double target;    /* or zero to hold nothing */
    int64_t interval; /* steps between corrections; a multiple of those between moves */
    int64_t start;    /* the step before which the flow is too young to judge */
    bool finishing;   /* then no cell comes or goes, and the newcomers only finish growing */
    rl_packing packing;
    const rl_geometry *geometry;
    double cargo[RL_CARGO_SIZE]; /* of a new cell */
    /* The state. The fluxes are along x, and add up since the last correction. */
    double cell_flux, flux;
    int64_t added, removed;
} rl_hematocrit_control;

/* Over all ranks, in lattice units. Sums are in fixed point, so the cells' order does not matter.
 */
typedef struct {
    int64_t count, red_count;
    double volume, flux; /* of the red cells; the flux is that volume times its speed along x */
} rl_cell_sums;

/* Collective. */
rl_cell_sums rl_sum_cells(const rl_cell_store *store);

/* Between the cells' drift and their coupling. Collective. */
rl_status rl_hematocrit_control_step(rl_hematocrit_control *control, rl_suspension *suspension);

#endif
