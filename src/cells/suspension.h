/* Cells carried by the plasma, in lattice units. */
#ifndef RL_CELLS_SUSPENSION_H
#define RL_CELLS_SUSPENSION_H

#include "cells/packing.h"
#include "cells/stencil_kernel.h"

#include "plasma/plasma.h"

typedef struct {
    rl_coupling coupling;
    double contact_energy;
    rl_vec3 external_force; /* on each cell */
    /* Bounds over all cells, of the smallest semi-axis, and of the largest. */
    double thinnest, thickest, longest;
} rl_suspension_options;

typedef struct {
    rl_plasma *plasma;
    rl_suspension_options options;
    rl_gay_berne potential;
    rl_wall_map *wall;
    rl_crowd crowd;
    rl_row_table rows;

    RL_LIST(rl_kernel_sums) earlier_sums; /* from the ranks before this one */
    RL_LIST(rl_kernel_sums) sums; /* of own cells over all ranks, and of ghosts over this one */
    double deepest_overlap;       /* on this rank, at the last step */
} rl_suspension;

/* No cells yet: give them with rl_pack_cells or rl_crowd_fill, and call rl_suspension_load. */
rl_status rl_suspension_create(rl_plasma *plasma, const rl_geometry *geometry,
                               const rl_suspension_options *options, rl_suspension **suspension);
void rl_suspension_destroy(rl_suspension *suspension);

/* Writes the cells' reactions and occupancy onto the plasma. */
rl_status rl_suspension_load(rl_suspension *suspension);

/* Whether the cells move after this step of the plasma. */
static inline bool rl_suspension_is_due(const rl_suspension *s, int64_t step) {
    return step % (int64_t)s->options.coupling.interval == 0;
}

/* A move is a drift over one interval, and then the coupling: against the velocity that the plasma
 * last kept, it finds the forces for the next interval and loads the plasma. That is collective. */
void rl_suspension_drift(rl_suspension *suspension);
rl_status rl_suspension_couple(rl_suspension *suspension);

/* The stiffest contact that a cell of this mass can follow when it moves every `interval` steps. */
static inline double rl_stiffest_contact(double mass, double interval) {
    return 0.25 * mass / (interval * interval);
}

#endif
