/* A cell as the plasma meets it. */
#ifndef RL_CELLS_ENVELOPE_H
#define RL_CELLS_ENVELOPE_H

#include "cells/thin_walls.h"

typedef struct {
    rl_vec3 centre;
    const rl_mat3 *axes;
    rl_vec3 half_widths;
    double occupancy; /* in its middle */
    /* A full one is 1 - (1 - w)^80, and where two overlap the larger counts. Melchionna's is
     * 1 - (1 - w)^20, and they add up. */
    bool full;
    const rl_thin_walls *thin_walls; /* which it does not reach through; or null */
} rl_envelope;

/* The integral of each occupancy, over the volume of the ellipsoid with those half-widths. */
static inline double rl_envelope_fill(bool full) {
    const double of_full = 1.26, of_melchionnas = 0.957;
    return full ? of_full : of_melchionnas;
}

#endif
