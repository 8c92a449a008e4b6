/* Cells carried by the plasma, in lattice units. */
#ifndef RL_SUSPENSION_SUSPENSION_H
#define RL_SUSPENSION_SUSPENSION_H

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
    rl_wall_map *wall, *far_wall;    /* the second is coarse, for the lift, or null */
    const rl_thin_walls *thin_walls; /* the first map's, or null */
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

/* No cells yet: give them with rl_pack_cells or rl_cell_store_fill, and call rl_suspension_load. */
rl_status rl_suspension_create(rl_plasma *plasma, const rl_geometry *geometry,
                               const rl_suspension_options *options, rl_suspension **suspension);
void rl_suspension_destroy(rl_suspension *suspension);

/* Writes the cells' reactions and occupancy onto the plasma. */
rl_status rl_suspension_load(rl_suspension *suspension);

/* Replaces the plasma's occupancy by the volume of the red cells alone, without their sheaths. The
 * load must be written again before the next step. */
void rl_suspension_show_volume(const rl_suspension *suspension);

/* The steady shear stress in blood at which an elastic cell's membrane bears this stress. */
static inline double rl_equivalent_stress(const rl_suspension *s, double of_membrane) {
    return of_membrane / s->options.laws->membrane_share;
}

/* Whether the cells move after this step of the plasma. */
static inline bool rl_suspension_is_due(const rl_suspension *s, int64_t step) {
    return step % (int64_t)s->options.coupling.interval == 0;
}

/* A move is a drift over one interval, and then the coupling: against the velocity that the plasma
 * last kept, it finds the forces for the next interval and loads the plasma. That is collective. */
void rl_suspension_drift(rl_suspension *suspension);
rl_status rl_suspension_couple(rl_suspension *suspension);

/* Between the centres of two cells that feel each other. */
static inline double rl_suspension_cutoff(const rl_suspension_options *o) {
    const double longest = rl_max(o->longest, o->stretched);
    return rl_max(rl_gay_berne_cutoff(longest, rl_max(o->thickest, o->roundest)),
                  2 * longest + o->adhesion_range);
}

/* No red cell resists a contact with less. */
static inline double rl_lightest_mass(const rl_suspension_options *o) {
    return rl_ellipsoid_volume(rl_vec(o->thinnest, o->thinnest, o->longest));
}

/* The stiffest contact that a cell of this mass can follow when it moves every `interval` steps. */
static inline double rl_stiffest_contact(double mass, double interval) {
    const double phase = 0.5; /* of its oscillation in one move; the splitting is stable up to 2 */
    return phase * phase * mass / (interval * interval);
}

#endif
