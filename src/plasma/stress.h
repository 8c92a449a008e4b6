/* The viscous stress, from the populations' departure from equilibrium. Lattice units. */
#ifndef RL_PLASMA_STRESS_H
#define RL_PLASMA_STRESS_H

#include "plasma/plasma.h"

/* xx, yy, zz, xy, xz, yz, with no trace. */
typedef struct {
    double of[6];
} rl_stress;

/* At up to RL_LONGEST_STRIP nodes of a run from `first` on, as the coming step will find them. It
 * includes the viscosity of cells, of shear thinning and of the subgrid model. */
void rl_plasma_stress(const rl_plasma *plasma, const rl_run *run, int first, int count,
                      rl_stress *stress);

/* Of a symmetric tensor with no trace, in a field: xx, yy, yz, zx and xy. */
enum { RL_STRESS_COMPONENTS = 5 };

/* mean += weight (stress - mean) on all own nodes, for a plasma that cells have loaded. */
void rl_plasma_blend_stress(const rl_plasma *plasma, const rl_field *mean, double weight);

typedef void rl_stress_kernel(const rl_plasma *plasma, const rl_run *run, const rl_field *mean,
                              double weight);

static inline rl_vec3 rl_traction(const rl_stress *s, rl_vec3 n) {
    return rl_vec(s->of[0] * n.x + s->of[3] * n.y + s->of[4] * n.z,
                  s->of[3] * n.x + s->of[1] * n.y + s->of[5] * n.z,
                  s->of[4] * n.x + s->of[5] * n.y + s->of[2] * n.z);
}

#endif
