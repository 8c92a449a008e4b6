/* What the particles of one kind have in common, in lattice units. Kind 0 is the red cells. */
#ifndef RL_CELLS_KIND_H
#define RL_CELLS_KIND_H

#include "base/vec.h"

enum { RL_MOST_KINDS = 6 };

typedef struct {
    rl_vec3 semi_axes;
    double fraction;        /* of the vessel's volume, at the start */
    double sheath;          /* the plasma that moves with one, by which its kernel is wider */
    double contrast;        /* its excess of viscosity, over that of a red cell */
    double viscosity_ratio; /* inside over outside */
    double tank_treading;   /* B; negative for Jeffery's value for each one's shape */
    double lift;            /* C */
    double adhesion;        /* the energy that holds two together, face to face */
    double shear_modulus;   /* zero if it is rigid */
    double membrane_viscosity;
    double area_slack; /* the most by which the logarithm of its area may change */
    rl_vec3
        passing; /* its least thickness, its least breadth and its length then, for a radius of 1 */
} rl_kind;

static inline bool rl_deforms(const rl_kind *kind) {
    return kind->shear_modulus > 0;
}

#endif
