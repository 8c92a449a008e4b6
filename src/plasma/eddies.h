/* A synthetic turbulent field: a sum of plane waves with no divergence (Kraichnan 1970), whose
 * energy falls with size as Kolmogorov's. It depends on its arguments alone. Lattice units. */
#ifndef RL_PLASMA_EDDIES_H
#define RL_PLASMA_EDDIES_H

#include "plasma/populations.h"

enum { RL_EDDY_WAVES = 32 };

typedef struct {
    struct {
        rl_vec3 number, amplitude;
        double phase;
    } waves[RL_EDDY_WAVES];
} rl_eddies;

/* Each component has a mean square of about 1. The waves are from `width` long down to what the
 * lattice can carry, and fit its periods. */
void rl_eddies_draw(const rl_grid *grid, double width, uint64_t stream, rl_eddies *eddies);

/* Adds `speed` times them to the flow. */
void rl_eddies_stir(const rl_eddies *eddies, double speed, const rl_plasma *plasma);

#endif
