/* A short periodic vessel with the section of an inlet, in which blood develops before it enters.
 */
#ifndef RL_SUSPENSION_FEEDER_H
#define RL_SUSPENSION_FEEDER_H

#include "plasma/drive.h"
#include "suspension/hematocrit_control.h"

typedef struct {
    size_t opening;
    const rl_cap *cap;
    rl_geometry *geometry;
    rl_lattice *lattice;
    rl_plasma *plasma;
    rl_suspension *suspension;
    rl_drive drive;
} rl_feeder;

/* In nodes, from the cutoff of the contacts. */
static inline double rl_feeder_length(double cutoff) {
    enum { CUTOFFS = 6 };
    return ceil(CUTOFFS * cutoff);
}

/* At rest and empty, with the options of the vessel's own cells. It must be freed in any case.
 * Collective. */
rl_status rl_feeder_create(const rl_suspension *vessel, const rl_geometry *geometry, size_t opening,
                           rl_feeder *feeder);
void rl_feeder_free(rl_feeder *feeder);

/* Packs it, and lets it flow at `flow` for about `steps`, with the vessel's hematocrit control. Its
 * hematocrit is the vessel's if it is NaN, and a discharge hematocrit if the vessel's is.
 * Collective. */
rl_status rl_feeder_develop(rl_feeder *feeder, rl_hematocrit_control control, double hematocrit,
                            double flow, int64_t steps);

/* A step of its plasma, after which its cells have drifted if it is their turn. The caller then has
 * them coupled. Collective. */
void rl_feeder_step(rl_feeder *feeder, double flow);

/* One of its cells in the frame of the vessel's grid, in the period nearest to the inlet. */
rl_cell rl_feeder_image(const rl_feeder *feeder, const rl_grid *grid, const rl_cell *cell);

#endif
