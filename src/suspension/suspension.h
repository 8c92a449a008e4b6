/* Cells carried by the plasma, in lattice units. */
#ifndef RL_SUSPENSION_SUSPENSION_H
#define RL_SUSPENSION_SUSPENSION_H

#include "suspension/cell_set.h"

/* No cells yet: give them with rl_pack_cells or rl_cell_store_fill, and call rl_suspension_load. */
rl_status rl_suspension_create(rl_plasma *plasma, const rl_geometry *geometry,
                               const rl_suspension_options *options, rl_suspension **suspension);
void rl_suspension_destroy(rl_suspension *suspension);

/* Makes rigid bodies walls for the cells, which load them in turn. Before there are any cells. */
rl_status rl_suspension_add_bodies(rl_suspension *suspension, rl_bodies *bodies);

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
