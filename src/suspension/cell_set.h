/* The state of a suspension, in lattice units. */
#ifndef RL_SUSPENSION_CELL_SET_H
#define RL_SUSPENSION_CELL_SET_H

#include "bodies/bodies.h"
#include "cells/laws.h"
#include "cells/stencil_kernel.h"
#include "plasma/plasma.h"
#include "suspension/packing.h"

typedef struct {
    const rl_cell_laws *laws;
    rl_coupling coupling;
    rl_kind kinds[RL_MOST_KINDS];
    int kind_count;
    bool sieves; /* whether the vessel has places that are too narrow for a cell */
    bool placed; /* whether each cell has a size of its own, and not its kind's when grown */
    double contact_energy;
    double adhesion_range;  /* of the gap between cells */
    double lift_range;      /* of the distance to the wall */
    rl_vec3 external_force; /* on each cell */
    /* Bounds over all cells, of the smallest semi-axis, and of the largest. The first leaves out
     * the other kinds. */
    double thinnest, thickest, longest;
    /* Those are at rest. These bound the second and the third for the cells that deform, and are
     * zero if none does. */
    double roundest, stretched;
} rl_suspension_options;

typedef struct {
    rl_plasma *plasma;
    const rl_geometry *geometry;
    rl_suspension_options options;
    rl_gay_berne potential;
    rl_wall_map *wall, *far_wall;             /* the second is coarse, for the lift, or null */
    const rl_thin_walls *thin_walls;          /* the first map's, or null */
    rl_bodies *bodies;                        /* or null */
    rl_body_walls body_walls, far_body_walls; /* as those two maps */
    rl_cell_store store;
    rl_row_table rows;

    int64_t bonds; /* of this rank's cells to their neighbours in a rouleau, at the last step */

    /* These two are of this rank's own cells, and a feeder has its own. Nothing in a step depends
     * on them, so their reader may set them to zero. Their sum and their greatest over the ranks do
     * not depend on which rank owns a cell. */
    /* Grows by one for each cell and each move at which a part of the cell's velocity was taken
     * away: it was sinking into the wall, about to cross a thin wall, or held at the mouth of a
     * passage that is too narrow. Packing does not count. */
    int64_t stopped;
    /* In nodes: the most by which a cell has overlapped another or the wall, at any move since this
     * was zero. */
    double deepest_overlap;
    double swelling; /* the occupancy that a red cell gives, over its volume */
} rl_suspension;

#endif
