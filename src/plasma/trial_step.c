#include "plasma/trial_step.h"

#include "base/order.h"
#include "geometry/geometry.h"
#include "plasma/plasma.h"

/* In nodes. */
static const double DIAMETER = 24, LENGTH_A_THREAD = 32;

enum { TRIALS = 7 };

static double median_rate(rl_plasma *plasma, double seconds) {
    double rates[TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = rl_now();
        double updates = 0;
        do {
            rl_plasma_step(plasma, RL_KEEP_NOTHING);
            updates += plasma->lattice->own_nodes;
        } while (rl_now() - start < seconds / TRIALS);
        rates[trial] = updates / (rl_now() - start);
    }
    return rl_median(rates, TRIALS);
}

rl_status rl_trial_step_rate(rl_isa isa, int threads, double seconds, double *rate) {
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    const rl_geometry_options tube = {.shape = RL_TUBE,
                                      .diameter = DIAMETER,
                                      .length = LENGTH_A_THREAD * threads,
                                      .periodic = {true}};
    const rl_plasma_options fluid = {.isa = isa, .tau = 1, .magic = RL_MAGIC_CURVED};
    rl_geometry *geometry = NULL;
    rl_lattice *lattice = NULL;
    rl_plasma *plasma = NULL;
    rl_grid grid;
    rl_status status = rl_geometry_create(&tube, 1, NULL, &geometry);
    if (status == RL_OK)
        status = rl_grid_cover(geometry, 1, &grid);
    if (status == RL_OK)
        status = rl_lattice_create(&alone, geometry, &grid, &(rl_workload){0}, &lattice);
    if (status == RL_OK)
        status = rl_plasma_create(lattice, &fluid, &plasma);
    if (status == RL_OK)
        *rate = median_rate(plasma, seconds);
    rl_plasma_destroy(plasma);
    rl_lattice_destroy(lattice);
    rl_geometry_destroy(geometry);
    return status;
}
